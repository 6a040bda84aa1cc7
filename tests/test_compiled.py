from heatshift import compiled


def test_a_kernel_is_cached_anew_when_a_file_that_it_calls_into_changes(monkeypatch):
    def fingerprints():
        compiled._fingerprint.cache_clear()
        return [compiled._fingerprint(f"heatshift.{name}") for name in ("plant.operation", "dispatch.offers")]

    before, source = fingerprints(), compiled._source
    monkeypatch.setattr(compiled, "_source", lambda name: source(name) + "#" * name.endswith("dispatch.simplex"))
    after = fingerprints()
    compiled._fingerprint.cache_clear()
    assert (after[0] != before[0], after[1] != before[1]) == (True, False)
