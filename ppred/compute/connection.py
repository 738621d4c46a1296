"""Starts a cluster, or connects to a running one."""

import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import dask
from distributed import Client, LocalCluster

from ppred.compute.options import QUEUES, ComputeOptions
from ppred.compute.queues import queue_cluster, submit_jobs
from ppred.compute.resources import local_workers
from ppred.errors import InputError

logger = logging.getLogger(__name__)

CONNECT_SECONDS = 5


@contextmanager
def connect(options: ComputeOptions) -> Iterator[Client]:
    """A client of the chosen cluster. What this starts, it also stops."""
    with ExitStack() as stack:
        if options.scheduler == "local":
            target = stack.enter_context(_local_cluster(local_workers(options)))
        elif options.scheduler in QUEUES:
            target = stack.enter_context(queue_cluster(options))
            submit_jobs(target, options)
            logger.info(f"Waiting for the {options.scheduler} queue to start a job.")
        else:
            target = options.scheduler
        try:
            # Not the default client: the caller's other dask work stays on this machine.
            client = Client(target, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, TypeError, RuntimeError) as error:
            raise InputError(
                f"compute.scheduler: cannot reach a dask scheduler at {options.scheduler} "
                f"({error}). Check the address, that `dask scheduler` is running there, and for "
                "tls:// the certificates."
            ) from error
        stack.callback(client.close)
        yield client


@contextmanager
def _local_cluster(workers: int) -> Iterator[LocalCluster]:
    environment = dict(os.environ)
    # dask's own threshold makes the allocator return each array to the system, and fault it in
    # again for the next.
    malloc = {
        "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": 2**30,
        "distributed.nanny.pre-spawn-environ.MALLOC_MMAP_THRESHOLD_": 2**25,
    }
    try:
        with (
            dask.config.set(malloc),
            LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",  # dask's status server cannot be switched off
                scheduler_kwargs={"dashboard": False},
                memory_limit=0,  # tasks hold no results, so pausing a worker would free nothing
                silence_logs=logging.ERROR,
            ) as cluster,
        ):
            yield cluster
    finally:
        # dask hands its settings to the workers through this process's environment.
        for name in os.environ.keys() - environment.keys():
            del os.environ[name]
        os.environ.update(environment)
