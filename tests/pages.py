"""Looking at the page in a browser."""


def search(page, words):
    page.fill("#search", words)
    page.press("#search", "Enter")


def rows(page, panel):
    return [
        " ".join(text.split()) for text in page.locator(f"#{panel}-panel tr").all_inner_texts()[1:]
    ]


IS_IN_VIEW = """([box, target]) => {
    const rectangleOf = (selector) => document.querySelector(selector).getBoundingClientRect();
    const [outer, inner] = [box, target].map(rectangleOf);
    return inner.top >= outer.top - 1 && inner.bottom <= Math.min(outer.bottom, innerHeight) + 1
        && inner.left >= outer.left - 1 && inner.right <= outer.right + 1;
}"""
