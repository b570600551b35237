"""HTML: what is kept, how it is laid out, and how it is decoded."""

import pytest

from syntagma.core.errors import InvalidInputError, TooLargeError
from tests.document_files import places, read

CONTENT = "<p>Parcels leave our warehouse within two working days.</p>"
TEXT = "Parcels leave our warehouse within two working days."


def text_of(page):
    return read("page.html", page).text


@pytest.mark.parametrize(
    "furniture",
    [
        "<script>if (a < b) track('<p>x</p>')</script><style>p { color: red }</style>",
        "<nav>Home</nav><noscript>Enable scripts</noscript><template>Row</template><!-- note -->",
        "<header><a href=/>Shop</a></header><aside>Offers</aside><footer>© Shop</footer>",
        "<div role=navigation>Home</div><div id=footer>Imprint</div>",
        "<ul class=top-menu><li><a href=/>Home</a><li><a href=/help>Help</a></ul>",
        "<ol><li><a href=#a>One</a><li><a href=#b>Two</a><li><a href=#c>Three</a></ol>",
        "<div class=cookie-banner>We use cookies.</div><button>Copy</button>",
        "<p hidden>Old</p><p style='display: none'>Older</p><svg><title>Icon</title></svg>",
        "<a class=skip-link href=#top>Skip</a><select><option>Euro</select>",
    ],
)
def test_furniture_is_dropped(furniture):
    assert text_of(f"<body>{furniture}{CONTENT}") == TEXT


@pytest.mark.parametrize(
    ("part", "kept"),
    [
        ("<div class=menu>Soup of the day</div>", "Soup of the day"),
        ("<article><header>By Ana</header><aside>Tip</aside></article>", "By Ana\n\nTip"),
        ("<header><h1>Delivery</h1></header>", "Delivery"),
        ("<button aria-controls=a>Abroad?</button><p id=a hidden>Yes.</p>", "Abroad?\n\nYes."),
        ("<div role=tabpanel hidden>On Linux</div>", "On Linux"),
        ("<section id=footer><h2>Footer</h2></section>", "Footer"),
        ("<form><p>Inside a form</p></form>", "Inside a form"),
        ("<img alt='A map of the zones'><img alt=icon>", "A map of the zones"),
    ],
)
def test_content_that_resembles_furniture_is_kept(part, kept):
    assert text_of(part + CONTENT) == f"{kept}\n\n{TEXT}"


def test_only_the_main_element_is_read_if_there_is_one():
    assert text_of(f"<div>Free delivery!</div><main>{CONTENT}</main>") == TEXT


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("H<sub>2</sub>O  is\n<b>wet</b>&nbsp;&amp; cl&shy;ear", "H2O is wet & clear"),
        ("<div>a</div><div>b<br>c<br><br>d</div>", "a\nb\nc\n\nd"),
        ("<ol start=4><li><p>a<ul><li>b</ul><li><li>c</ol>d", "4. a\n- b\n6. c\n\nd"),
        ("<table><tr><th>a<th>b<tr><td><p>c</p><td><td><p>d</p></table>e", "a | b\nc | d\n\ne"),
        ("<p>a<pre>if x:\n    <b>y</b><br>z\n</pre>", "a\n\nif x:\n    y\nz"),
        ("<font>" * 3000 + "deep", "deep"),
    ],
    ids=["inline", "lines", "lists", "table", "code", "deep"],
)
def test_layout(page, text):
    assert text_of(page) == text


def test_headings_start_sections():
    page = "<title> Help &amp;\nadvice</title>😀<h2>Re<i>turns</i><a href=#r>¶</a></h2>x<h3></h3>y"
    extracted = read("page.html", page + "<table><td>z<td><h3>By<br>post</h3></table>")
    assert extracted.metadata["title"] == "Help & advice"
    assert places(extracted) == [(None, "Returns", "Returns"), (None, "By post", "By")]


def test_the_highest_heading_stands_in_for_a_title():
    page = "<svg><title>Icon</title></svg><h3>Note</h3><h1>Delivery</h1>"
    assert read("page.html", page).metadata["title"] == "Delivery"


@pytest.mark.parametrize(
    ("head", "text", "encoding"),
    [
        ("<meta charset=windows-1251>", "Привет", "cp1251"),
        ("<META content='text/html; charset=KOI8-R' http-equiv=Content-Type>", "Привет", "koi8_r"),
        ('<?xml version="1.0" encoding="iso-8859-2"?>', "Łódź", "iso8859_2"),
        ("<meta charset=iso-8859-1>", "“5 €”", "cp1252"),
        ("<meta charset=Shift_JIS>", "①日本語", "cp932"),
        ("<meta charset=iso-2022-jp>", "日本語", "iso2022_jp"),
        ("<!-- <meta charset=koi8-r> --><meta charset=x-cp1251>", "Привет", "cp1251"),
        ("<meta charset=windows-1251>", "Привет", "utf-8"),
        ("<meta charset=windows-1251>", "Привет", "utf-16"),
        ("<meta charset=windows-1252>", "plain", "utf-16-le"),
        ("<meta charset=utf-8>", "café", "cp1252"),
        ("<meta charset=zlib>", "café", "utf-8"),
    ],
)
def test_a_declared_encoding_holds_unless_the_bytes_show_another(head, text, encoding):
    assert text_of(f"{head}<p>{text}</p>".encode(encoding)) == text


def test_a_page_that_a_script_would_fill_says_so():
    with pytest.raises(InvalidInputError, match="Scripts are not run"):
        text_of("<div id=app></div><script>render()</script>")


def test_too_much_text_is_refused():
    assert read("page.html", CONTENT, max_chars=len(TEXT)).text == TEXT
    with pytest.raises(TooLargeError, match="SYNTAGMA_MAX_TEXT_CHARS"):
        read("page.html", CONTENT, max_chars=len(TEXT) - 1)


def test_a_linked_product_name_is_no_page_header():
    name = "<div class=product-header><a href=/kettle>Kettle BP-4417</a></div>"
    assert "BP-4417" in text_of(f"<main>{name}{CONTENT}</main>")
