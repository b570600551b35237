"""What a user may say about a dataset file, to settle what its content leaves open."""

from enum import StrEnum
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from syntagma.formats.files.decoding import check_encoding

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}

Name = Annotated[str, Field(min_length=1, max_length=200)]


class Format(StrEnum):
    CSV = "csv"
    TSV = "tsv"
    XLSX = "xlsx"
    JSON = "json"
    JSONL = "jsonl"
    FASTTEXT = "fasttext"
    TEXT = "text"
    CONLLU = "conllu"
    IOB = "iob"
    BRACKETED = "bracketed"
    PARQUET = "parquet"
    HTML = "html"
    MARKDOWN = "markdown"
    PDF = "pdf"
    DOCX = "docx"
    WHOLE_TEXT = "whole_text"
    ZIP = "zip"
    RASA = "rasa"


class ReadOptions(BaseModel):
    """Whatever is left out is worked out from the file."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    format: Format | None = Field(default=None, description="The file's format.")
    encoding: Name | None = Field(
        default=None, description="The character encoding, such as utf-8, utf-16 or cp1251."
    )
    delimiter: Name | None = Field(
        default=None,
        description="The character between cells, or one of tab, comma, semicolon and space.",
    )
    quoting: bool | None = Field(
        default=None, description="False if double quotes are plain text, and never enclose a cell."
    )
    header: bool | None = Field(
        default=None, description="False if the table has no row of column names."
    )
    header_line: int | None = Field(
        default=None,
        ge=1,
        le=10**9,
        description="The line or spreadsheet row, from 1, that names the columns.",
    )
    sheet: Name | None = Field(
        default=None, description="The sheet of a workbook, by name or by number from 1."
    )
    json_key: Name | None = Field(
        default=None, description="The key of a JSON file's outer object that holds the rows."
    )
    text_column: Name | None = Field(
        default=None, description="The column of texts, by name, dotted path or number from 1."
    )
    label_column: Name | None = Field(default=None, description="The column of labels.")
    label_columns: str | None = Field(
        default=None,
        min_length=1,
        max_length=20_000,
        description="Columns of 0 and 1, one for each label: their names with commas between, "
        "or * for all but the text and the id.",
    )
    label_separator: Name | None = Field(
        default=None, description="What stands between the labels of a cell that holds several."
    )
    merge_labels: bool | None = Field(
        default=None, description="False to keep apart labels that differ only by case."
    )
    id_column: Name | None = Field(default=None, description="The column of document ids.")
    a_column: Name | None = Field(default=None, description="The column of each pair's first text.")
    b_column: Name | None = Field(
        default=None, description="The column of each pair's second text."
    )
    score_column: Name | None = Field(default=None, description="The column of each pair's score.")
    decimal_mark: Literal["point", "comma"] | None = Field(
        default=None, description="The decimal mark of scores, which settles what 1,250 means."
    )
    word_column: Name | None = Field(default=None, description="The column of words to tag.")
    tag_column: Name | None = Field(
        default=None,
        description="The column of tags or spans. For CoNLL-U: upos (the default) or xpos.",
    )
    offset_unit: Literal["codepoint", "utf16", "utf8"] | None = Field(
        default=None, description="What the offsets of spans count."
    )
    tokenizer: Name | None = Field(
        default=None, description="The model that splits texts with spans. Default: en-tokenizer."
    )
    rejected_label: Name | None = Field(
        default=None,
        description="The label for rows that were rejected in Prodigy. Default: leave them out.",
    )
    skip_bad_rows: bool | None = Field(
        default=None,
        description="True to leave out faulty rows, with a warning, instead of refusing the file.",
    )

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        return name and check_encoding(name)

    @field_validator("delimiter")
    @classmethod
    def _one_character(cls, name: str | None) -> str | None:
        delimiter = name and _DELIMITER_NAMES.get(name.lower(), name)
        if delimiter and (len(delimiter) != 1 or delimiter in '"\r\n\0'):
            raise ValueError(
                "Give one character other than a quote or a line end, "
                "or one of tab, comma, semicolon and space."
            )
        return delimiter

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.header is False and self.header_line:
            raise ValueError("Set header=false or header_line, not both.")
        if self.label_columns and (self.label_column or self.label_separator):
            raise ValueError("label_columns goes with neither label_column nor label_separator.")
        return self

    def column(self, role: str) -> str | None:
        """The column chosen for a role, such as "text" or "label"."""
        chosen: str | None = getattr(self, f"{role}_column", None)
        return chosen


class ReadAs(BaseModel):
    """How a file was read."""

    format: Format | None = None
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    columns: dict[str, str] | None = Field(
        default=None, description="The column that played each role, such as text and label."
    )
    unreadable: dict[str, str] | None = Field(
        default=None, description="The files of an archive that were left out, each with the cause."
    )
