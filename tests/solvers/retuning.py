"""Sends a small table down a path that is meant for large ones."""


def retune(monkeypatch, module, name, **numbers):
    monkeypatch.setattr(module, name, getattr(module, name)._replace(**numbers))
