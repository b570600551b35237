"""Ways to damage a stored file. Each replaces it, since installations share bundled files."""

from tests.support import ok


def lose(path):
    path.unlink()


def truncate(path):
    content = path.read_bytes()
    _replace(path, content[: len(content) // 2])


def flip(path):
    _replace(path, flipped(path.read_bytes()))


DAMAGES = [truncate, flip, lose]


def flipped(content):
    return content[:-2] + bytes([content[-2] ^ 1]) + content[-1:]


def model_file(client, model):
    name, version = model.split("@")
    return ok(client.get(f"/v1/models/{name}/versions/{version}"))["artifact_digest"]


def export(client, model):
    name, version = model.split("@")
    return client.get(f"/v1/models/{name}/versions/{version}/export")


def _replace(path, content):
    path.unlink()
    path.write_bytes(content)
