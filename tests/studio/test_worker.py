import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from heatshift.studio.worker import Cancelled, Worker


def test_work_that_never_reports_is_cancelled_by_ending_its_process():
    worker = Worker()
    try:
        first = worker.call(os.getpid)
        with ThreadPoolExecutor() as threads:
            sleeping = threads.submit(worker.call, time.sleep, 600)
            while worker.progress is None:
                time.sleep(0.01)
            worker.cancel()
            with pytest.raises(Cancelled):
                sleeping.result()
        assert worker.call(os.getpid) not in (first, os.getpid())
    finally:
        worker.close()
