"""The real search graph's own log, from rustc or rust-analyzer: read, replayed and extracted.

reading/        a file to one tree of requests for each root
replay/         our search graph, driven by those requests, and kept to the trace
index/          what a replay worked out, kept for the next command on a large trace
profile/        where the work went, and why
extraction/     one root as a `.goals` scenario
"""

from newsolver.traces.reading import Trace, open_trace
from newsolver.traces.replay import Replay
from newsolver.traces.replay.agreement import Divergence

__all__ = ["Divergence", "Replay", "Trace", "open_trace"]
