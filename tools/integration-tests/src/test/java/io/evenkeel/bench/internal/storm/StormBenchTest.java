package io.evenkeel.bench.internal.storm;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.common.internal.console.AmountFormats;
import io.evenkeel.harness.internal.run.RowSupplier;
import io.evenkeel.harness.internal.workload.ShiftingSource;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** That the benchmarks measure something. What they measure is for a quiet machine to say. */
class StormBenchTest {
  private static final BenchEffort BRIEF = new BenchEffort(1, 2, 200, 1000, Set.of());

  @Test
  void aSectionReportsItsPeersAndHoldsTheirRatioAgainstTheTarget(@TempDir Path folder)
      throws IOException {
    Path page = folder.resolve("storm.html");
    Path chart = folder.resolve("storm.svg");
    String command =
        "bench storm --only steady --peers pkg-10ms --quick --seconds 2 --json --chart "
            + chart
            + " --report ";

    JsonNode steady =
        CliRun.run((Object[]) (command + page).split(" "))
            .json("bench storm")
            .at("/sections/steady");

    JsonNode peers = steady.get("figures");
    assertThat(peers.fieldNames()).toIterable().containsExactly("shuffle", "pkg-10ms", "lean");
    double ratio =
        peers.at("/lean/throughput/median").asDouble()
            / peers.at("/shuffle/throughput/median").asDouble();
    assertThat(steady.at("/targets/0/measured/median").asDouble()).isPositive().isEqualTo(ratio);
    assertThat(steady.at("/targets/0/met").asBoolean()).isEqualTo(ratio >= 0.95);
    assertThat(Files.readString(page)).contains("<svg", "at least 0.95");
    assertThat(peers.at("/lean/worstSecond/median").asDouble())
        .isPositive()
        .isLessThanOrEqualTo(1.02 * peers.at("/lean/throughput/median").asDouble());
    assertThat(Files.readString(chart))
        .startsWith("<svg")
        .contains(
            ">Count<", AmountFormats.fixed(peers.at("/lean/throughput/median").asDouble(), 0));
  }

  @Test
  void theSplitSectionRunsTheChosenPartAndSharesShufflesRun() {
    SplitCases part =
        new SplitCases(Set.of(SplitCases.Keys.Z_2_0), Set.of(SplitCases.Load.SATURATED));
    List<String> steps = new ArrayList<>();
    try (BenchRunner runner =
        new BenchRunner(new BenchEffort(1, 1, 200, 200, Set.of(), List.of(), part), steps::add)) {
      SectionResult found = SplitSection.measure(runner);

      assertThat(found.targets())
          .extracting(TargetCheck::what)
          .containsExactly("z2.0: throughput over shuffle's");
      assertThat(found.targets()).allMatch(one -> one.measured().min() > 0);
      assertThat(steps)
          .endsWith(
              "steady: shuffle, run 1 of 1", "z2.0: pkg, run 1 of 1", "z2.0: split, run 1 of 1");
    }
  }

  @Test
  void aTasksMemoryIsMeasuredWithItsKeysStillLive() {
    SectionResult found = ManyKeysSection.measure(new BenchRunner(BRIEF, step -> {}), 200_000);

    assertThat(found.targets()).allSatisfy(one -> assertThat(one.measured().min()).isPositive());
  }

  @Test
  void everyKeyOfTheAllocationBenchmarkReachesItsTask() {
    for (String kind : List.of("string", "long", "list")) {
      TupleBenchmark benchmark = new TupleBenchmark();
      benchmark.kind = kind;
      benchmark.prepare();
      benchmark.account();

      assertThat(IntStream.generate(benchmark::route).limit(10_000)).containsOnly(0);
    }
  }

  @Test
  void aScaleOutsStateDoesNotPassThroughTheController() {
    try (BenchRunner runner = new BenchRunner(BRIEF, step -> {})) {
      List<?> runs = (List<?>) TransferSection.measure(runner, 64).figures();
      TransferSection.Repeat run = (TransferSection.Repeat) runs.get(0);

      assertThat(run.course().movedBytes()).isGreaterThan(10_000_000);
      assertThat(run.course().controllerBytes()).isBetween(1L, run.course().movedBytes() / 10);
      assertThat(run.course().heapPeak()).isGreaterThan(64_000_000);
      assertThat(run.plainSpeed()).isPositive();
    }
  }

  @Test
  void aStoresCostIsMeasuredAndItsKeysAreRestored() {
    try (BenchRunner runner =
        new BenchRunner(new BenchEffort(1, 1, 200, 1000, Set.of()), step -> {})) {
      SectionResult found = StoreSection.measure(runner, 20_000);

      assertThat(found.targets()).hasSize(4).allMatch(one -> one.measured().min() > 0);
      assertThat(found.targets().get(3).met()).as("a large key is written in part").isTrue();
    }
  }

  @Test
  void aShiftGivesTheSameSeedTheSameNewHotKey() {
    ZipfSpec spec = ZipfSpec.parse("keys=1000,z=10,every=10s");
    RowSupplier early = new ShiftingSource(spec);
    RowSupplier late = new ShiftingSource(spec);

    List<String> first = early.next(Duration.ZERO);

    assertThat(early.next(Duration.ofSeconds(9))).isEqualTo(first);
    assertThat(early.next(Duration.ofSeconds(10)))
        .isNotEqualTo(first)
        .isEqualTo(late.next(Duration.ofSeconds(10)));
  }

  @Test
  void aPercentileOfFewValuesIsTheLargest() {
    assertThat(RepeatedFigure.p99(List.of(3.0, 9.0, 1.0))).isEqualTo(9);
    assertThat(RepeatedFigure.p99(IntStream.rangeClosed(1, 200).asDoubleStream().boxed().toList()))
        .isEqualTo(198);
  }

  @Test
  void aSpreadIsTheMedianAndTheRange() {
    assertThat(RepeatedFigure.of(List.of(4.0, 1.0, 2.0, 9.0), x -> x).text(1))
        .isEqualTo("3.0 (1.0–9.0)");
  }

  @Test
  void badOptionsAreRefusedBeforeAnythingRuns() {
    CliRun.run("bench", "storm", "--only", "stedy").assertRefused("stedy");
    CliRun.run("bench", "storm", "--repeats", "0").assertRefused("--repeats");
    CliRun.run("bench", "storm", "--interval", "1ms").assertRefused("--interval");
    CliRun.run("bench", "storm", "--streams", "z9").assertRefused("z9");
    CliRun.run("bench", "storm", "--quick", "--loads", "70").assertRefused("section 'split'");
    CliRun.run("bench", "storm", "--streams", "z0.85", "--loads", "70").assertRefused("only at");
  }
}
