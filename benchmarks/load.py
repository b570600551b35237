"""Load on loopback, from wrk. Every run is bounded in time."""

import json
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# wrk cycles through the bodies. In each, every NEW becomes a word that was never sent before.
_SCRIPT = """
local bodies, turn = {}, os.time() * 1000000
function init(arguments)
  for line in io.lines(arguments[1]) do bodies[#bodies + 1] = line end
end
function request()
  turn = turn + 1
  local body = bodies[turn % #bodies + 1]:gsub("NEW", function()
    return (string.format("%x%x", turn, math.random(1e6)):gsub("%d", function(digit)
      return string.char(103 + tonumber(digit))
    end))
  end)
  return wrk.format("POST", nil, {["Content-Type"] = "application/json"}, body)
end
function done(summary, latency)
  local errors = summary.errors
  print(summary.requests, summary.duration, latency:percentile(50), latency:percentile(99),
        errors.status + errors.connect + errors.read + errors.write + errors.timeout)
end
"""


@dataclass(frozen=True)
class Load:
    requests: int
    per_second: float
    median_ms: float
    p99_ms: float


def run_load(port: int, path: str, bodies: Sequence[Any], connections: int, seconds: int) -> Load:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "script.lua").write_text(_SCRIPT)
        Path(folder, "bodies").write_text("".join(json.dumps(body) + "\n" for body in bodies))
        options = ["-t1", f"-c{connections}", f"-d{seconds}s", "--timeout", "30s"]
        command = ["wrk", *options, "-s", "script.lua", f"http://127.0.0.1:{port}{path}", "bodies"]
        output = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    requests, micros, median, p99, errors = map(float, output.stdout.splitlines()[-1].split())
    if errors:
        raise RuntimeError(f"{errors:.0f} requests to {path} failed")
    return Load(int(requests), requests / micros * 1e6, median / 1000, p99 / 1000)
