"""What a person does on the page, by the words that they see. A `page` may be a frame."""

from harness.browser import expect


def button(scope, name):
    return scope.get_by_role("button", name=name, exact=True)


def card(page, title):
    return page.get_by_role("region", name=title, exact=True)


def control(page, label):
    return page.get_by_role("group", name=label, exact=True)


def tile(page, path):
    return page.locator(f".tile[data-path='{path}']")


def dialog(page):
    """The topmost dialog."""
    return page.get_by_role("dialog").last


def go_to(page, tab):
    page.get_by_role("navigation").get_by_role("link", name=tab).click()


def add_chain(page, port, title):
    page.get_by_label("Port or serial server").fill(port)
    page.get_by_label("Name of this chain").fill(title)
    button(page, "Scan for displays").click()
    expect(card(page, title)).to_be_visible()


def display_row(page, number):
    """A display's row in Set-up."""
    return page.get_by_role("listitem").filter(has=name_box(page, number))


def name_box(page, number):
    return page.get_by_label(f"Name of ID {number}", exact=True)


def name_display(page, number, name):
    name_box(page, number).fill(name)
    name_box(page, number).press("Enter")
    expect(display_row(page, number)).to_contain_text("Saved.")


def enter_broker(page, url, username="", password=""):
    page.get_by_label("Broker's address").fill(url)
    page.get_by_label("User name").fill(username)
    page.get_by_label("Password", exact=True).fill(password)
    button(page, "Connect").click()


def place(page, row, column):
    return page.get_by_role("button", name=f"Row {row}, column {column}:")
