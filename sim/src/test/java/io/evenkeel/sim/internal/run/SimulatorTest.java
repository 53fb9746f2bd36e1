package io.evenkeel.sim.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.sim.internal.scenario.BundledScenarios;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.RandomScenario;
import io.evenkeel.sim.internal.scenario.Scenario;
import io.evenkeel.sim.internal.world.SimResult;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class SimulatorTest {
  private static final Simulator SIMULATOR = new Simulator();

  @AfterAll
  static void close() {
    SIMULATOR.close();
  }

  static List<String> shipped() {
    return BundledScenarios.names();
  }

  @ParameterizedTest
  @MethodSource("shipped")
  void aShippedScenarioKeepsEveryPromiseAndEachOfItsFaultsStrikes(String name) {
    Scenario scenario = BundledScenarios.named(name);

    SimResult outcome = SIMULATOR.run(scenario, 1);

    assertThat(outcome.violation()).as(name).isNull();
    assertThat(scenario.cues())
        .filteredOn(cue -> cue.action().isFault())
        .allMatch(cue -> outcome.counts().of(cue.action()) > 0);
  }

  @Test
  void randomScenariosKeepEveryPromiseUnderEveryKindOfFault() {
    RunTotals totals = new RunTotals();
    for (long seed = 1; seed <= 200; seed++) {
      totals.add(seed, SIMULATOR.run(RandomScenario.of(seed), seed));
    }

    assertThat(totals.violations()).isEmpty();
    assertThat(totals.counts().faults()).doesNotContainValue(0L);
    assertThat(
            List.of(
                CountedEvent.COMMITS,
                CountedEvent.ABORTS,
                CountedEvent.BUCKET_MOVES,
                CountedEvent.ADOPTIONS,
                CountedEvent.JOINS,
                CountedEvent.SPLIT_KEY_MOVES,
                CountedEvent.REFUSED_PARTS,
                CountedEvent.UNKNOWN_PARTS,
                CountedEvent.LATER_CHUNKS,
                CountedEvent.FRAGMENTED_MESSAGES))
        .allMatch(count -> totals.counts().of(count) > 0);
  }

  @Test
  void aSeedGivesTheSameTraceWhateverRanBefore() {
    try (Simulator fresh = new Simulator()) {
      Map<Long, List<String>> traces = new HashMap<>();
      for (long seed = 1; seed <= 8; seed++) {
        traces.put(seed, trace(SIMULATOR, seed));
      }
      for (long seed = 8; seed >= 1; seed--) {
        assertThat(trace(fresh, seed)).isEqualTo(traces.get(seed));
      }
    }
  }

  @Test
  void aZombiesLateTuplesKeepTheOrderWhicheverLoserItIs() {
    Scenario shipped = BundledScenarios.named("zombie-forwards-late");
    for (long seed = 2; seed <= 6; seed++) {
      assertThat(SIMULATOR.run(shipped.withCues(shipped.cues()), seed).violation()).isNull();
    }
  }

  @Test
  void aCommitThatIsUndoneLosesNothingThatWasStored() {
    Scenario shipped = BundledScenarios.named("store-undone-commit");
    for (long seed = 2; seed <= 4; seed++) {
      assertThat(SIMULATOR.run(shipped.withCues(shipped.cues()), seed).violation()).isNull();
    }
  }

  @ParameterizedTest(name = "{1}")
  @CsvSource({
    "1209, a new worker that waits for the routing may hold up resets",
    "1415, a join that begins while its owner reads the store lasts until that is done",
    "6090, the timeout ticks do not keep a run from coming to rest",
    "8781, resets that take long to leave do not hold a migration up",
    "9293, a loser that stays a helper fails what it forwards to a replaced gainer",
    "11599, a gainer may ack what a zombie has forwarded and then failed",
    "13018, a round that is asked for twice costs at most its plan",
    "26356, state does not wait behind the tuples of senders whose worker has no task",
    "29407, senders stop when a backlog is too long to be reset in time",
    "40685, senders stop when too many tuples wait for the store to be reset in time",
    "45743, the tuples that a long pause has held do not stop a task from reading",
    "46827, a gainer does not park a tuple that was meant for its predecessor",
    "55859, parts do not wait behind the tuples of senders whose worker has no task",
    "58265, a late commit in a gap of the journal is not believed",
    "58328, resets do not wait behind an emit to a full task",
    "58894, tuples are failed where a zombie has sent the marker of its replacement",
    "69961, replays to a fenced task do not keep a run from ending",
    "76806, a task that was unfinished at an abort ends the doubt of others",
    "89557, a key without state may come from a task that opened the interval sooner",
    "89890, a sole worker in a migration keeps its routing against that of its zombie"
  })
  void aSeedThatMeetsARareCaseIsClean(long seed, String rule) {
    assertThat(SIMULATOR.run(RandomScenario.of(seed), seed).violation()).as(rule).isNull();
  }

  @Test
  void anotherSeedGivesAnotherTrace() {
    Scenario scenario = BundledScenarios.named("calm");

    assertThat(SIMULATOR.run(scenario, 1).traceHash())
        .isNotEqualTo(SIMULATOR.run(scenario, 2).traceHash());
  }

  private static List<String> trace(Simulator simulator, long seed) {
    List<String> lines = new ArrayList<>();
    simulator.run(RandomScenario.of(seed), seed, lines::add);
    return lines;
  }
}
