import pytest


@pytest.fixture
def url(client, monkeypatch):
    """The shared server's address. No client may report to its maker, or go through a proxy."""
    monkeypatch.setenv("LANGSMITH_TRACING", "false")
    monkeypatch.setenv("LANGCHAIN_TRACING_V2", "false")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    return str(client.base_url).rstrip("/")
