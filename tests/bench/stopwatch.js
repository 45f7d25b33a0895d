// The half of page.py that runs in the page, before the page's own scripts. Times are milliseconds.

const TIMEOUT_MS = 30_000;

/** The time at which the first frame in which `holds` is true has been laid out and painted. */
function firstFrameWhere(holds) {
    const deadline = performance.now() + TIMEOUT_MS;
    return new Promise((resolve, reject) => {
        const afterPaint = new MessageChannel();
        afterPaint.port1.onmessage = () => resolve(performance.now());
        function check() {
            if (holds()) afterPaint.port2.postMessage(null);
            else if (performance.now() > deadline) reject(new Error(`never true: ${holds}`));
            else requestAnimationFrame(check);
        }
        requestAnimationFrame(check);
    });
}

window.stopwatch = {
    /** Makes `click` the time from the mouse button's release until `button` shows as pressed. */
    watchClick(button) {
        this.click = new Promise((resolve) => {
            async function time(event) {
                return (
                    (await firstFrameWhere(() => button.ariaPressed === "true")) - event.timeStamp
                );
            }
            button.addEventListener("click", (event) => resolve(time(event)), { once: true });
        });
    },

    /** The time from the start of the navigation until that many elements match. */
    drawn(selector, count) {
        return firstFrameWhere(() => document.querySelectorAll(selector).length === count);
    },
};
