// The half of looks.py that runs in the page, after axe.

/** What may scroll within itself: text whose lines matter, and a region made for the keyboard. */
const MEANT_TO_SCROLL = 'textarea, pre, [tabindex="0"]';

/** Until the layout has followed the window, and no colour is half way through a transition. */
async function settled() {
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    const transitions = document.getAnimations().filter((each) => each instanceof CSSTransition);
    await Promise.allSettled(transitions.map((each) => each.finished));
}

async function seriousViolations() {
    const options = { preload: false, iframes: false, resultTypes: ["violations"] };
    const { violations } = await axe.run(document, options);
    return violations
        .filter((rule) => ["serious", "critical"].includes(rule.impact))
        .flatMap((rule) =>
            rule.nodes.slice(0, 3).map((node) => `${rule.id}: ${node.html} ${node.failureSummary}`),
        );
}

function scrollsSideways(element) {
    if (element.scrollWidth <= element.clientWidth || element.matches(MEANT_TO_SCROLL)) {
        return false;
    }
    const overflow = getComputedStyle(element).overflowX;
    return element === document.documentElement || overflow === "auto" || overflow === "scroll";
}

function startTag(element) {
    return element.cloneNode(false).outerHTML.replace(/<\/\w+>$/, "");
}

function describeScrolling(element) {
    const edge = element.getBoundingClientRect().left + element.clientWidth;
    const beyond = [...element.querySelectorAll("*")].filter(
        (child) => child.getBoundingClientRect().right > edge,
    );
    const widths = `${element.scrollWidth} px in ${element.clientWidth}`;
    return `${startTag(element)} scrolls sideways, ${widths}: ${beyond.slice(0, 5).map(startTag)}`;
}

async function faults() {
    const scrolling = [...document.querySelectorAll("*")].filter(scrollsSideways);
    return [...scrolling.map(describeScrolling), ...(await seriousViolations())];
}

window.looks = { settled, faults };
