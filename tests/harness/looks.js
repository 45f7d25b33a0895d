// The half of looks.py that runs in the page, after axe.

/** What may scroll within itself: text whose lines matter, and a region made for the keyboard. */
const MEANT_TO_SCROLL = 'textarea, pre, [tabindex="0"]';

const SERIOUS = ["serious", "critical"];

/** Waits until the layout has followed the window, and no colour is in mid-transition. */
async function settled() {
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    const transitions = document.getAnimations().filter((each) => each instanceof CSSTransition);
    await Promise.allSettled(transitions.map((each) => each.finished));
}

/** Axe gives each rule a fixed impact, so the lesser rules need not run at all. */
function lesserRulesOff() {
    const lesser = axe._audit.rules.filter((rule) => rule.impact && !SERIOUS.includes(rule.impact));
    return Object.fromEntries(lesser.map((rule) => [rule.id, { enabled: false }]));
}

async function seriousViolations() {
    const rules = lesserRulesOff();
    const options = { rules, preload: false, iframes: false, resultTypes: ["violations"] };
    const { violations } = await axe.run(document, options);
    return violations
        .filter((rule) => SERIOUS.includes(rule.impact))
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
