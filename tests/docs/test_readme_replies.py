"""The replies that the README prints are those that the service gives."""

import json
import re

from tests.support import ROOT, assert_holds, ok, serve_in_thread

EXAMPLE = re.compile(r"```sh\n([^`]*)```\n```json\n([^`]*)```")
REQUEST = re.compile(r"(-X PUT )?localhost:8000(\S+)[\s\\]+--json '([^']*)'")


def test_each_printed_reply_is_what_its_request_gets(new_installation):
    page = (ROOT / "README.md").read_text("utf-8")
    examples = EXAMPLE.findall(page)
    assert 0 < len(examples) == page.count("```json")
    with serve_in_thread(new_installation()) as client:
        for script, printed in examples:
            for put, path, body in REQUEST.findall(script):
                reply = ok(client.request("PUT" if put else "POST", path, json=json.loads(body)))
            assert_holds(reply, json.loads(printed), path)
