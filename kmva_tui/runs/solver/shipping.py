"""An algorithm of the user's own, as bytes for another process."""

import sys
from contextlib import ExitStack

from kmva_tui.algorithms.contract import Algorithm


def pickled(algorithm: Algorithm) -> bytes | None:
    """None if it holds something that can't leave this process, such as a lock or a pool of threads."""
    import cloudpickle

    parts = [algorithm, *(value for value in vars(algorithm).values() if isinstance(value, Algorithm))]
    names = {kind.__module__ for part in parts for kind in type(part).__mro__} & sys.modules.keys()
    with ExitStack() as stack:
        for module in (sys.modules[name] for name in names if not _can_be_found(name)):
            cloudpickle.register_pickle_by_value(module)
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps(algorithm))
        except Exception:  # pickling runs the objects' own code
            return None


def _can_be_found(module: str) -> bool:
    """Test runners and notebooks make modules that no import would find."""
    package = module.partition(".")[0]
    return package != "__main__" and any(finder.find_spec(package, None) for finder in sys.meta_path)
