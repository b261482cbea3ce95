"""Keeps behaviors' secrets encrypted, under a key that is not in the data folder."""

import os
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hookbench import exactjson
from hookbench.errors import HookbenchError
from hookbench.workspace.saving import save_bytes
from hookbench.workspace.user_dirs import config_dir

if TYPE_CHECKING:
    from cryptography.fernet import Fernet


class Vault:
    def seal(self, value: Any) -> str:
        return self._cipher.encrypt(exactjson.encode(value)).decode()

    def open(self, sealed: str) -> Any:
        from cryptography.fernet import InvalidToken

        try:
            return exactjson.loads(self._cipher.decrypt(sealed))
        except InvalidToken:
            raise HookbenchError(
                "the behavior's secrets were stored under another key: publish it again"
            ) from None

    @cached_property
    def _cipher(self) -> "Fernet":
        from cryptography.fernet import Fernet

        path = config_dir() / "sandbox.key"
        if not path.exists():
            draft = path.with_name(f".sandbox.key.{os.urandom(8).hex()}")
            save_bytes(draft, Fernet.generate_key(), mode=0o600)
            # Unlike a rename, a link never replaces the key of a sandbox that got there first.
            with suppress(FileExistsError):
                os.link(draft, path)
            draft.unlink()
        return Fernet(path.read_bytes())
