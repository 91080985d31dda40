"""The library does no harm to the process that embeds it."""

from concurrent.futures import ThreadPoolExecutor

import timegrain as tg
from child_process import only_on_linux, output_lines


@only_on_linux
def test_a_child_forked_while_threads_work():
    lines = output_lines("""
        expected = tg.level_shift(x, (1, 0, 1)).pvalue
        work = lambda: tg.montecarlo.level_shift_null(model, 500, reps=10**7)
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.1)
        child = os.fork()
        if child == 0:
            os._exit(0 if tg.level_shift(x, (1, 0, 1)).pvalue == expected else 1)
        _, status = os.waitpid(child, 0)
        print(status)
    """)
    assert lines == ["0"]


@only_on_linux
def test_a_child_forked_while_a_thread_fills_a_cache():
    lines = output_lines("""
        from timegrain._arima.fitted import ArimaFit
        from timegrain._base.cached import cached_property
        name, cache = next(x for x in vars(ArimaFit).items() if isinstance(x[1], cached_property))
        compute = cache.func
        is_inside = threading.Event()
        cache.func = lambda fit: (is_inside.set(), time.sleep(60))
        threading.Thread(target=getattr, args=(tg.fit(x, (1, 0, 0)), name), daemon=True).start()
        is_inside.wait()
        cache.func = compute
        child = os.fork()
        if child == 0:
            signal.alarm(20)
            getattr(tg.fit(x, (1, 0, 1)), name)
            os._exit(0)
        print(os.waitpid(child, 0)[1])
    """)
    assert lines == ["0"]


def test_many_python_threads():
    x = tg.Arima([0.5]).simulate(200, rng=0)
    shared_fit = tg.fit(x, (1, 0, 1))
    monitor = tg.Monitor(x, horizon=10)

    def work(seed):
        for value in x:
            monitor.update(value)
        return tg.level_shift(x, (1, 0, 0), rng=seed).pvalue, shared_fit.forecast(seed + 1).mean[-1]

    with ThreadPoolExecutor(8) as pool:
        concurrent_results = list(pool.map(work, range(32)))
    assert monitor.position == 33 * 200
    assert concurrent_results == [work(seed) for seed in range(32)]


LONG_CALLS = [
    "tg.level_shift(x, reps=10**8)",
    "tg.variance_shift(long[:100_000], (1, 0, 1), reps=10**6)",
    "tg.level_shift(long, (1, 0, 1))",
    "tg.find_shifts(long)",
    "tg.analyze(long, period=24)",
    "tg.fit(long, (8, 0, 8))",
    "tg.fit(with_gaps[:5000], (2, 0, 2), seasonal_order=(1, 1, 1, 168))",
    "tg.Arima(seasonal_ar=[0.5], period=1000).loglike(with_gaps)",
    "tg.montecarlo.bridge_sup(10_000, 10**7)",
    "tg.Monitor(x, horizon=10**6, alpha=1e-4)",
    "model.aggregate(10**7)",
    "tg.choose_grain(long)",
    "tg.panel.find_shifts(frame)",
    "tg.panel.scan(frame, reps=10**7)",
    "tg.panel.forecast(frame, 5, order=(9, 0, 9))",
    "tg.disaggregate(long[:300_000] + 1, 30, nonnegative=False)",
    "tg.fit_switching(long[:500_000], 2, spans=(1, 2, 3))",
    "tg.fit_intensity(np.round(np.abs(long) * 3), order=(3, 3))",
    "tsa.MarkovRegression(long[:300_000], 4, switching_variance=True).fit()",
    "tsa.adfuller(long.cumsum().cumsum().cumsum(), 400)",
    "tsa.pacf(long, 400_000, 'ywm')",
]


@only_on_linux
def test_ctrl_c_ends_long_calls_and_leaves_the_library_usable():
    lines = output_lines(f"""
        import pandas as pd
        long = model.simulate(2_000_000, rng=1)
        with_gaps = np.where(np.arange(len(long)) % 97 == 5, np.nan, long)
        steps = np.arange(len(long))
        frame = pd.DataFrame(dict(unique_id=steps // 2000, ds=steps, y=long + steps % 2000 // 1000))
        expected = tg.level_shift(x, (1, 0, 0)).pvalue
        # Python leaves a package half loaded if its import is interrupted, as the manual says.
        tg.panel.forecast(frame[:50], 1)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        for call in {LONG_CALLS}:
            start = time.perf_counter()
            threading.Timer(0.4, os.kill, (os.getpid(), signal.SIGINT)).start()
            try:
                eval(f"lambda: {{call}}")()
                print("finished", call)
                time.sleep(1)
            except KeyboardInterrupt:
                print(time.perf_counter() - start - 0.4, call)
        assert tg.level_shift(x, (1, 0, 0)).pvalue == expected
    """)
    assert [line for line in lines if line.startswith("finished")] == []
    # A benchmark checks the promised half second. The limit here allows for a busy machine.
    assert [line for line in lines if float(line.split()[0]) > 3] == []


TOO_LARGE = [
    "tg.fit(x, (51, 0, 0))",
    "tg.fit(x, (0, 11, 0))",
    "tg.fit(x, (1, 0, 0), seasonal_order=(50, 10, 50, 20_000))",
    "tg.fit(range(10**12))",
    "tg.fit(np.broadcast_to(1.0, 10**10))",
    "tg.fit(x, (1, 0, 0), span=10**7)",
    "tg.fit(x, (1, 0, 0)).forecast(10**8)",
    "tg.fit(x, (1, 0, 0)).forecast(10**7, span=10**7)",
    "tg.level_shift(x, reps=10**9)",
    "model.simulate(10**9)",
    "model.aggregate(10**8)",
    "model.acovf(10**10)",
    "tg.montecarlo.level_shift_null(model, 10**9)",
    "tg.montecarlo.variance_shift_null(model, 10**6, span=10**6, modified=True)",
    "tg.montecarlo.bridge_sup(10**9, 10)",
    "tg.disaggregate(x, 10**7)",
    "tg.white_noise_test(x, grid=10**10)",
    "tg.buys_ballot(x, 4).forecast(10**9)",
    "tg.Monitor(x, horizon=10**13)",
    "tg.Monitor(x, horizon=10, alpha=1e-12)",
    "tg.load(large)",
    "tsa.lagmat(np.zeros(10**6), 10**5)",
    "tsa.arma_generate_sample([1], [1], (10**6, 10**6))",
    "tsa.ARIMA(x).fit().simulate(10**6, repetitions=10**6)",
    "tsa.adfuller(np.arange(1e5) % 7, 40_000)",
    "tsa.VAR(x.reshape(-1, 3)).fit().irf(10**8)",
]


@only_on_linux
def test_past_the_limits_it_refuses_before_allocating(tmp_path):
    lines = output_lines(f"""
        large = {str(tmp_path / "large.json")!r}
        with open(large, "wb") as file:
            file.truncate(2**31)
        allow_only(400)
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
        for call in {TOO_LARGE}:
            try:
                eval(call)
            except tg.InputError:
                print(call, flush=True)
    """)
    assert lines == TOO_LARGE


@only_on_linux
def test_100_000_calls_leave_memory_flat():
    (growth,) = output_lines("""
        short = x[:40]
        monitor = tg.Monitor(x, horizon=10)
        fit = tg.fit(short, (1, 0, 0)).compact()

        def resident_after(rounds):
            for _ in range(rounds):
                tg.fit(short, (1, 0, 0))
                tg.level_shift(short, model=model, reps=0)
                fit.forecast(3)
                monitor.update(1e6)
                tsa.acf(short)
                try:
                    tg.fit(short[:2], (5, 0, 0))
                except tg.InputError:
                    pass
            return int(open("/proc/self/statm").read().split()[1]) * resource.getpagesize()

        warmed_up = resident_after(1000)
        print(resident_after(17_000) - warmed_up)
    """)
    # A leak of 16 bytes in any one of the calls would show.
    assert int(growth) < 250_000
