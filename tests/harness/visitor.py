"""Opens the bridge's page, and collects the browser's complaints about it."""

import re
from urllib.parse import urlsplit

from harness.browser import SIZES
from harness.process import TIMEOUT

FAILED_REQUEST = re.compile(
    r"Failed to load resource: (?:the server responded with a status of (\d+)|net::ERR_)"
)
NO_ANSWER = 0
BAD_GATEWAY = 502


class Visitor:
    """A complaint is an error or warning on the console, which is where a violation of the
    Content-Security-Policy goes too, an uncaught exception, or a request to another origin."""

    def __init__(self, browser):
        self.browser = browser
        self.contexts = []
        self.complaints = []
        self.allowed = set()

    def __call__(self, server, path="", size="wide", scheme="light", **options):
        """A Playwright page, in a browser profile of its own, at `path` of an Api or an Ingress.
        The options are those of new_context."""
        context = self.browser.new_context(
            base_url=f"http://{server.listen}/",
            viewport=SIZES[size],
            color_scheme=scheme,
            **{"locale": "en-GB", "has_touch": size == "narrow"} | options,
        )
        self.contexts.append(context)
        context.set_default_timeout(TIMEOUT * 1000)
        context.on("console", self._on_console_message)
        context.on("weberror", lambda event: self._on_exception(event.error))
        context.on("request", lambda request: self._check_origin(request.url, server.listen))
        page = context.new_page()
        page.goto(path or "./")
        return page

    def second_tab(self, page, path=""):
        """Opens another tab, which shares the page's login, storage and six connections. The first
        page stays in front, since a click in a tab behind another takes a second or two."""
        tab = page.context.new_page()
        tab.goto(path or "./")
        page.bring_to_front()
        return tab

    def allow(self, *statuses):
        """From now on, answers with these HTTP statuses are no complaint. Chromium logs each answer
        from 400 up as an error, even if the page handles it."""
        self.allowed.update(statuses)

    def allow_outage(self):
        """From now on, requests may find the bridge gone."""
        self.allow(NO_ANSWER, BAD_GATEWAY)

    def leave(self):
        """Closes all pages, and fails if there was a complaint."""
        while self.contexts:
            self.contexts.pop().close()
        complaints, self.complaints = self.complaints, []
        assert not complaints, "\n".join(complaints)

    def _on_console_message(self, message):
        failure = FAILED_REQUEST.match(message.text)
        if failure and int(failure[1] or NO_ANSWER) in self.allowed:
            return
        if message.type in ("error", "warning", "assert"):
            self.complaints.append(f"{message.type}: {message.text} ({message.location['url']})")

    def _on_exception(self, error):
        self.complaints.append(f"uncaught: {error.stack or error.message}")

    def _check_origin(self, url, own):
        parts = urlsplit(url)
        if parts.scheme not in ("data", "blob") and parts.netloc != own:
            self.complaints.append(f"request to another origin: {url}")
