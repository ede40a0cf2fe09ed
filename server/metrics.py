"""What Prometheus is told. No label comes from a request, so the number of series is fixed."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest

from phonodex.search.results import Status, Timing

_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.25, 0.5, 1, 2.5, 5, 10, 30)


class Metrics:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)

        def seconds(name: str, meaning: str, *labels: str) -> Histogram:
            return Histogram(f"phonodex_{name}_seconds", meaning, labels, buckets=_SECONDS, registry=registry)

        self.calls = Counter("phonodex_calls", "Calls that have ended.", ["method", "code"], registry=registry)
        self.call_seconds = seconds("call", "From a call's start to its end, for those that succeeded.", "method")
        self.wait_seconds = seconds("wait", "How long searches waited for a worker.")
        self.searches = Gauge("phonodex_searches", "Searches running or waiting.", registry=registry)
        self.workers = Gauge("phonodex_workers", "Searches that can run at a time.", registry=registry)
        self.streams = Gauge("phonodex_streams", "Open streams.", registry=registry)
        self._pass_seconds = seconds("pass", "Time in each pass of a recognition.", "pass")
        self._results = Counter("phonodex_results", "Recognitions, by their status.", ["status"], registry=registry)

    def recognised(self, status: Status, timing: Timing) -> None:
        self._results.labels(status).inc()
        for name, ms in vars(timing).items():
            if ms and name != "total":
                self._pass_seconds.labels(name).observe(ms / 1000)

    def text(self) -> bytes:
        return generate_latest(self._registry)
