"""Markdown as one HTML file that needs nothing else: no script, no network and no file beside it."""

from base64 import b64encode
from collections.abc import Callable
from html import escape
from itertools import pairwise

from markdown_it import MarkdownIt
from markdown_it.token import Token

from ssc_cli.report.markdown import anchor

_STYLE = """
body { max-width: 52rem; margin: 0 auto; padding: 1rem; font: 1.05rem/1.55 system-ui, sans-serif; color: #1b1b1b;
  background: white; overflow-wrap: break-word }
h1, h2 { line-height: 1.2 }
h2 { margin-top: 2.5rem; padding-bottom: 0.2rem; border-bottom: 1px solid #d5d5d5 }
img { display: block; max-width: 100%; height: auto; margin: 2rem auto 0 }
table { display: block; overflow-x: auto; border-collapse: collapse; font-size: 0.9rem }
th, td { padding: 0.35rem 0.6rem; border-bottom: 1px solid #e3e3e3; text-align: left; vertical-align: top }
th { background: #f3f3f3 }
code { padding: 0 0.2em; background: #f3f3f3; font-size: 0.9em }
a { color: #0060a0 }
@media (max-width: 30rem) { body { font-size: 1rem } table { font-size: 0.8rem } th, td { padding: 0.3rem } }
"""
_PAGE = """\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
{body}</body>
</html>
"""


def as_html(title: str, markdown: str, read_png: Callable[[str], bytes]) -> bytes:
    """Each picture is put inside the page. A link to another file becomes plain text, since the page may be sent."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")  # Without HTML, users' names stay text.
    blocks = parser.parse(markdown)
    for opening, heading in pairwise(blocks):
        if opening.type == "heading_open":
            opening.attrs["id"] = anchor(heading.content)
    for block in blocks:
        if block.children:
            block.children = _without_file_links(block.children)
            for image in (token for token in block.children if token.type == "image"):
                content = b64encode(read_png(str(image.attrs["src"]))).decode()
                image.attrs["src"] = f"data:image/png;base64,{content}"
    body = parser.renderer.render(blocks, parser.options, {})
    return _PAGE.format(title=escape(title), style=_STYLE, body=body).encode()


def _without_file_links(tokens: list[Token]) -> list[Token]:
    kept = []
    is_to_a_file = False
    for token in tokens:
        if token.type == "link_open":
            is_to_a_file = not str(token.attrs["href"]).startswith(("https://", "#"))
        if not (is_to_a_file and token.type in ("link_open", "link_close")):
            kept.append(token)
    return kept
