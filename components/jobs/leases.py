"""Leases, which give Dash's background callbacks two things that they lack: a limit on how many run at once, and an
end when the browser has gone. A job holds one of a fixed number of slots for as long as its browser keeps polling.
"""

from typing import Any

LEASE_SECONDS = 10


class Leases:
    """On a diskcache.Cache, or anything with its `add`, `get`, `touch` and `delete`."""

    def __init__(self, store: Any, count: int) -> None:
        self._store = store
        self._slots = [f"lazaretto-slot-{number}" for number in range(count)]

    def _slot_of(self, key: str) -> str | None:
        return next((slot for slot in self._slots if self._store.get(slot) == key), None)

    def take(self, key: str) -> bool:
        return any(self._store.add(slot, key, expire=LEASE_SECONDS) for slot in self._slots)

    def is_held(self, key: str) -> bool:
        return self._slot_of(key) is not None

    def renew(self, key: str) -> None:
        if slot := self._slot_of(key):
            self._store.touch(slot, expire=LEASE_SECONDS)

    def release(self, key: str) -> None:
        if slot := self._slot_of(key):
            self._store.delete(slot)

    def report(self, key: str) -> bool:
        """From the job: note that it has started, and say whether anyone still waits for it."""
        self._store.add(f"{key}-started", "yes", expire=600)
        return self.is_held(key)

    def has_started(self, key: str) -> bool:
        return self._store.get(f"{key}-started") is not None


class RedisStore:
    """A Redis client, as `Leases` needs it."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def add(self, name: str, value: str, expire: int) -> bool:
        return bool(self._client.set(name, value, ex=expire, nx=True))

    def get(self, name: str) -> str | None:
        value = self._client.get(name)
        return None if value is None else value.decode()

    def touch(self, name: str, expire: int) -> None:
        self._client.expire(name, expire)

    def delete(self, name: str) -> None:
        self._client.delete(name)
