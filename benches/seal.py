"""The peer of the BFV benchmark: Microsoft SEAL's CKKS, through TenSEAL, forming the same normal equations.

    seal.py FILE ORDER

FILE holds the columns of W and then E, as doubles. Each line on stdin asks for one run under a fresh key, and the
answer is the gain as a line of JSON. The parameters are built, and the data laid out as lists, before the first run.

It has degree 4096, symmetric encryption and packed slots. Nothing is relinearized, and the slots are added after
decryption. That needs no evaluation key, and is up to a hundred times as fast as TenSEAL's own `dot`.
"""

import json
import sys
from typing import Any

import numpy as np
import tenseal.sealapi as seal
from numpy.typing import NDArray

Floats = NDArray[np.float64]

SLOTS = 2048
SCALE = 2.0**38


class Peer:
    def __init__(self, columns: Floats) -> None:
        parameters = seal.EncryptionParameters(seal.SCHEME_TYPE.CKKS)
        parameters.set_poly_modulus_degree(2 * SLOTS)
        # The last prime serves only to switch keys, so a ciphertext has two, as ours does.
        parameters.set_coeff_modulus(seal.CoeffModulus.Create(2 * SLOTS, [46, 45, 18]))
        self.context = seal.SEALContext(parameters, True, seal.SEC_LEVEL_TYPE.TC128)
        self.encoder = seal.CKKSEncoder(self.context)
        self.evaluator = seal.Evaluator(self.context)
        self.order = len(columns) - 1
        self.rows = columns.shape[1]
        self.sums = [(left, right) for left in range(self.order + 1) for right in range(min(left + 1, self.order))]

        # A short record is quicker with the two sides of every sum laid end to end.
        self.is_short = len(self.sums) * self.rows <= 3 * SLOTS
        if self.is_short:
            columns = np.array([columns[list(side)].ravel() for side in zip(*self.sums, strict=True)])
        self.blocks = [columns[:, start : start + SLOTS].tolist() for start in range(0, columns.shape[1], SLOTS)]

    def gain(self) -> list[float]:
        key = seal.KeyGenerator(self.context).secret_key()
        encryptor = seal.Encryptor(self.context, key)
        decryptor = seal.Decryptor(self.context, key)
        encrypted = ([self.encrypt(encryptor, column) for column in block] for block in self.blocks)
        if self.is_short:
            slots = np.concatenate([self.decrypt(decryptor, self.multiply(*block)) for block in encrypted])
            values = slots[: len(self.sums) * self.rows].reshape(len(self.sums), -1).sum(axis=1).tolist()
        else:
            totals: list[Any] = []
            for block in encrypted:
                products = [self.multiply(block[left], block[right]) for left, right in self.sums]
                for total, product in zip(totals, products, strict=False):
                    self.evaluator.add_inplace(total, product)
                totals = totals or products
            values = [self.decrypt(decryptor, total).sum() for total in totals]

        normal = np.zeros((self.order + 1, self.order + 1))
        for (left, right), value in zip(self.sums, values, strict=True):
            normal[left, right] = normal[right, left] = value
        return [float(entry) for entry in -np.linalg.solve(normal[:-1, :-1], normal[-1, :-1])]

    def encrypt(self, encryptor: Any, values: list[float]) -> Any:
        plaintext = seal.Plaintext()
        ciphertext = seal.Ciphertext()
        self.encoder.encode(values, SCALE, plaintext)
        encryptor.encrypt_symmetric(plaintext, ciphertext)
        return ciphertext

    def multiply(self, left: Any, right: Any) -> Any:
        product = seal.Ciphertext()
        self.evaluator.multiply(left, right, product)
        return product

    def decrypt(self, decryptor: Any, ciphertext: Any) -> Floats:
        plaintext = seal.Plaintext()
        decryptor.decrypt(ciphertext, plaintext)
        return np.array(self.encoder.decode_double(plaintext))


if __name__ == "__main__":
    data = np.fromfile(sys.argv[1], "<f8").reshape(int(sys.argv[2]) + 1, -1)
    peer = Peer(data / np.abs(data).max())
    for _ in sys.stdin:
        print(json.dumps(peer.gain()), flush=True)
