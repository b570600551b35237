"""The patterns by which text is split into words.

Stored models and collections depend on each, so add a pattern rather than change one. Rules that
need more than a pattern are beside this module, in `tokens`, `informal_words` and `prose_words`.
"""

import re

import regex

UNSPACED_SCRIPTS = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"

# Between spaces: any, those of ASCII, or those of ASCII but for form feeds and vertical tabs.
CHUNKS = re.compile(r"\S+")
ASCII_FIELDS = re.compile(r"\S+", re.ASCII)
BLANK_FIELDS = re.compile(r"[^ \t\r\n]+")
# As tokenizers do, this takes a control character for a token of its own.
UNICODE_FIELDS = re.compile(r"[^\s\x00-\x1f\x7f-\x9f\u180e]+|\S")

WORDS_AND_SYMBOLS = re.compile(r"\w+|[^\w\s]+")
JOINED_WORDS = regex.compile(r"\w+(?:['-]\w+)*")  # "mother-in-law's" is one; symbols are dropped
# Runs of letters and digits, emoji, and each character of a script written without spaces.
SEARCH_TERMS = regex.compile(
    rf"[{UNSPACED_SCRIPTS}]\p{{M}}{{0,8}}|[[\p{{L}}\p{{N}}]--[{UNSPACED_SCRIPTS}]]"
    rf"[[\p{{L}}\p{{N}}\p{{M}}]--[{UNSPACED_SCRIPTS}]]{{0,127}}|\p{{Emoji_Presentation}}",
    regex.VERSION1,
)
