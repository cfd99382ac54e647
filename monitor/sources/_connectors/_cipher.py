"""Encryption of a mirror's values, for users who keep no names in the clear."""

import hmac
import os

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

_NONCE_BYTES = 12


class Cipher:
    def __init__(self, key: str) -> None:
        self._aes = AESGCM(hmac.digest(key.encode(), b"\0mirror", "sha256"))

    def encrypt(self, content: bytes) -> bytes:
        nonce = os.urandom(_NONCE_BYTES)
        return nonce + self._aes.encrypt(nonce, content, None)

    def decrypt(self, stored: bytes) -> bytes | None:
        """None if it is damaged."""
        try:
            return self._aes.decrypt(stored[:_NONCE_BYTES], stored[_NONCE_BYTES:], None)
        except (InvalidTag, ValueError):
            return None
