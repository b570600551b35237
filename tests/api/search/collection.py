"""A collection as its users reach it."""

import secrets
from urllib.parse import quote

from tests.support import ok


class Collection:
    def __init__(self, client, name=None, **body):
        self.client = client
        self.name = name or f"c-{secrets.token_hex(4)}"
        self.url = f"/v1/collections/{self.name}"
        ok(client.put(self.url, json=body))

    def post(self, route, **body):
        return self.client.post(f"{self.url}/{route}", json=body)

    def add(self, texts, **metadata):
        """Upsert a dictionary of texts by id."""
        documents = [{"id": key, "text": text, "metadata": metadata} for key, text in texts.items()]
        return ok(self.post("documents", documents=documents))

    def document_url(self, document_id):
        return f"{self.url}/documents/{quote(document_id, safe='')}"

    def delete(self, document_id):
        return self.client.delete(self.document_url(document_id))

    def describe(self):
        return ok(self.client.get(self.url))

    def hits(self, query, **options):
        return ok(self.post("search", queries=[query], **options))["results"][0]["hits"]

    def ids(self, query, **options):
        return [hit["id"] for hit in self.hits(query, **options)]
