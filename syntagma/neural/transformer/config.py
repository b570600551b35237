"""The sizes of a transformer of the BERT family, and the names and shapes of its weights."""

from typing import Literal, Self

from pydantic import BaseModel, Field, model_validator

MAX_POSITIONS = 8192
CASES = 5  # not given, lower, Title, UPPER and miXed

Activation = Literal["gelu", "gelu_tanh", "relu"]


class TransformerConfig(BaseModel):
    """Positions count from 0, so an import drops the rows that RoBERTa's table skips."""

    vocabulary_size: int = Field(ge=1, le=2_000_000)
    hidden_size: int = Field(ge=1, le=4096)
    intermediate_size: int = Field(ge=1, le=16_384)
    layers: int = Field(ge=1, le=48)
    heads: int = Field(ge=1, le=128)
    positions: int = Field(ge=16, le=MAX_POSITIONS)
    segment_types: int = Field(ge=1, le=16)
    norm_epsilon: float = Field(1e-12, gt=0, le=1)
    activation: Activation = "gelu"

    @model_validator(mode="after")
    def _heads_divide_the_width(self) -> Self:
        if self.hidden_size % self.heads:
            raise ValueError(f"{self.heads} heads do not divide {self.hidden_size} units")
        return self

    def embeddings(self) -> dict[str, int]:
        """The number of rows in each table. Without `cases`, a model reads case as not given."""
        return {
            "words": self.vocabulary_size,
            "positions": self.positions,
            "segments": self.segment_types,
            "cases": CASES,
        }

    def linear_layers(self) -> dict[str, tuple[int, int]]:
        """The outputs and inputs of each. `attention_in` stacks query, key and value."""
        hidden, wide = self.hidden_size, self.intermediate_size
        shapes = {
            "attention_in": (3 * hidden, hidden),
            "attention_out": (hidden, hidden),
            "expand": (wide, hidden),
            "contract": (hidden, wide),
        }
        return {
            f"layers.{layer}.{name}": shape
            for layer in range(self.layers)
            for name, shape in shapes.items()
        }

    def norms(self) -> list[str]:
        names = ("attention_norm", "output_norm")
        inner = [f"layers.{layer}.{name}" for layer in range(self.layers) for name in names]
        return ["embedding_norm", *inner]

    def middle_and_last(self) -> tuple[int, int]:
        """The layers, counted from 1, that suit tasks on words: the middle holds more syntax."""
        return (self.layers + 1) // 2, self.layers
