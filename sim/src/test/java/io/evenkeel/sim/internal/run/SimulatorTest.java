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

  @Test
  void stormsTimeoutTicksDoNotKeepARunFromComingToRest() {
    assertThat(SIMULATOR.run(RandomScenario.of(6090), 6090).violation()).isNull();
  }

  @Test
  void aNewWorkerThatWaitsForTheRoutingMayHoldUpItsSendersResets() {
    assertThat(SIMULATOR.run(RandomScenario.of(1209), 1209).violation()).isNull();
  }

  @Test
  void resetsThatTakeLongToLeaveDoNotHoldAMigrationUp() {
    assertThat(SIMULATOR.run(RandomScenario.of(8781), 8781).violation()).isNull();
  }

  @Test
  void aLoserThatStaysAHelperFailsWhatItForwardsToAReplacedGainer() {
    assertThat(SIMULATOR.run(RandomScenario.of(9293), 9293).violation()).isNull();
  }

  @Test
  void aGainerMayAckWhatAZombieHasForwardedAndThenFailed() {
    assertThat(SIMULATOR.run(RandomScenario.of(11599), 11599).violation()).isNull();
  }

  @Test
  void aRoundThatIsAskedForTwiceCostsAtMostItsPlan() {
    assertThat(SIMULATOR.run(RandomScenario.of(13018), 13018).violation()).isNull();
  }

  @Test
  void stateDoesNotWaitBehindTheTuplesOfSendersThatHearOfNoCongestion() {
    assertThat(SIMULATOR.run(RandomScenario.of(26356), 26356).violation()).isNull();
  }

  @Test
  void aGainerDoesNotParkATupleThatWasMeantForItsPredecessor() {
    assertThat(SIMULATOR.run(RandomScenario.of(46827), 46827).violation()).isNull();
  }

  @Test
  void aLateCommitInAGapOfTheJournalIsNotBelieved() {
    assertThat(SIMULATOR.run(RandomScenario.of(58265), 58265).violation()).isNull();
  }

  @Test
  void tuplesAreFailedWhereAZombieHasSentItsReplacementsMarker() {
    assertThat(SIMULATOR.run(RandomScenario.of(58894), 58894).violation()).isNull();
  }

  @Test
  void replaysToAFencedTaskDoNotKeepARunFromEnding() {
    assertThat(SIMULATOR.run(RandomScenario.of(69961), 69961).violation()).isNull();
  }

  @Test
  void aJoinThatBeginsWhileItsOwnerReadsTheStoreLastsUntilThatIsDone() {
    assertThat(SIMULATOR.run(RandomScenario.of(1415), 1415).violation()).isNull();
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
