# /// script
# requires-python = ">=3.10"
# dependencies = ["py-evm==0.12.1b1"]
# ///
"""Runs code on py-evm. The arguments are the code and the calldata, in hex. It prints the stack, or null on failure."""

import json
import sys
from unittest.mock import Mock

from eth.vm.forks.shanghai.computation import ShanghaiComputation
from eth.vm.message import Message
from eth.vm.transaction_context import BaseTransactionContext

ADDRESS = bytes(19) + b"\x42"

code, data = map(bytes.fromhex, sys.argv[1:])
message = Message(gas=10**7, to=ADDRESS, sender=ADDRESS, value=0, data=data, code=code)
ended = ShanghaiComputation.apply_computation(Mock(), message, BaseTransactionContext(1, ADDRESS))
stack = [item if isinstance(item, int) else int.from_bytes(item, "big") for item in ended._stack.values]
print(json.dumps(None if ended.is_error else stack))
