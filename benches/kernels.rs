//! The simulation kernels under each instruction set: `cargo bench -p timegrain-changes`.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use timegrain_arima::Arima;
use timegrain_base::{InstructionSet, Runtime};
use timegrain_changes::shifts::{LevelMethod, VarianceMethod};
use timegrain_changes::studies::Squares;
use timegrain_changes::studies::Study;
use timegrain_montecarlo::{Simulation, bridge_sup};
use timegrain_series::{Grain, How};

const LENGTH: usize = 1_000;
const SIMULATION: Simulation = Simulation { reps: 256, seed: 0 };

fn kernels(criterion: &mut Criterion) {
    let model = &Arima { ar: vec![0.7], ma: vec![0.4], sigma2: 1.0, ..Arima::default() };
    for instructions in InstructionSet::available() {
        let runtime = &Runtime { instructions, ..Runtime::single() };
        let grain = Grain { span: 1, how: How::Sum };
        let study = Study { model, n_observations: LENGTH, grain, simulation: SIMULATION, runtime };
        let mut group = criterion.benchmark_group(instructions.name());
        group.throughput(Throughput::Elements((LENGTH * SIMULATION.reps) as u64));
        group.bench_function("bridge", |b| b.iter(|| bridge_sup(LENGTH, SIMULATION, runtime)));
        group.bench_function("level", |b| b.iter(|| study.level_null(LevelMethod::Profile)));
        group.bench_function("variance", |b| {
            b.iter(|| study.variance_null(VarianceMethod::Robust, Squares::OfAggregates))
        });
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
