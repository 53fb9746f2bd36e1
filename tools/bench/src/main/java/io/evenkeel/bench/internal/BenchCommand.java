package io.evenkeel.bench.internal;

import picocli.CommandLine.Command;

/** {@code evenkeel bench}: lists the benchmarks. */
@Command(
    name = "bench",
    description = "Measure Evenkeel on this machine.",
    subcommands = {
      PlannerBenchCommand.class,
      StormBenchCommand.class,
      PaperBenchCommand.class,
      CapacityBenchCommand.class,
    })
public final class BenchCommand {}
