"""What any page must pass in the browser: accessibility, by axe-core, and fitting the window."""

from axe_playwright_python.sync_playwright import Axe

_CUT_OFF = """async () => {
    for (const _ of ["resized", "laid out"]) await new Promise(requestAnimationFrame);
    const cut = document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : [];
    for (const one of document.querySelectorAll("#main *, main *")) {
        const hasWords = [...one.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
        if (!(hasWords || one.matches("img, input, select, textarea"))) continue;
        if (!one.checkVisibility({visibilityProperty: true, opacityProperty: true})) continue;
        // These are shortened or panned on purpose.
        if (one.closest(".sl-unseen, .sr-only, .sl-crumbs, .leaflet-container, .select2")) continue;
        const box = one.getBoundingClientRect();
        if (box.width <= 1) continue;
        let frame = one.parentElement;
        while (frame && getComputedStyle(frame).overflowX === "visible") frame = frame.parentElement;
        if (frame && /auto|scroll/.test(getComputedStyle(frame).overflowX) && frame.clientWidth < innerWidth) continue;
        const edge = Math.min(innerWidth, frame?.getBoundingClientRect().right ?? Infinity);
        if (box.right > edge + 1 || box.left < -1) cut.push(one.outerHTML.slice(0, 160));
    }
    return cut;
}"""
_SETTLE = "document.getAnimations().filter(one => one instanceof CSSTransition).forEach(one => one.finish())"


def cut_off(page):
    """What lies beyond the window or its frame, and is in no box that scrolls."""
    return page.evaluate(_CUT_OFF)


def set_theme(page, theme):
    """Through the admin's own switch. `theme` is "light" or "dark"."""
    page.evaluate("theme => Alpine.$data(document.documentElement).switchTheme(theme)", theme)
    page.wait_for_function("dark => document.documentElement.classList.contains('dark') === dark", arg=theme == "dark")
    page.evaluate(_SETTLE)


def serious_violations(page, colours_only=False):
    """Serious and critical ones, as (rule, element). A change of theme changes only what the rules on colour find."""
    options = {"resultTypes": ["violations"]} | (
        {"runOnly": ["color-contrast", "link-in-text-block"]} if colours_only else {}
    )
    found = Axe().run(page, options=options).response["violations"]
    return [
        (rule["id"], node["html"][:200])
        for rule in found
        if rule["impact"] in ("serious", "critical")
        for node in rule["nodes"]
    ]
