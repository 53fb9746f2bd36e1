package io.evenkeel.sim.internal.world;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.controller.internal.journal.JournalEvent;
import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.SwitchMarker;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.routing.SplitChange;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.TaskLease;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.check.ProtocolPromise;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.check.Violation;
import io.evenkeel.sim.internal.check.WorkerIncarnation;
import io.evenkeel.sim.internal.engine.SimActorSystem;
import io.evenkeel.sim.internal.run.ShrunkFailure;
import io.evenkeel.sim.internal.scenario.ProtocolStep;
import io.evenkeel.sim.internal.scenario.Scenario;
import io.evenkeel.sim.internal.scenario.ScenarioParser;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Forges what the real code would never send, to show that the checks can fail. */
class SabotageTest {
  private static final SimActorSystem RIG = new SimActorSystem();
  private static final String ONE_MOVE = "workers 5\nworkload keys=4\nrate 300\nat 1s move 1\n";

  private static final String ONE_SPLIT =
      "mergeable on\nworkers 5\nworkload keys=1\nduration 3s\nat 1s split 3\n";

  @AfterAll
  static void close() {
    RIG.close();
  }

  @Test
  void aMarkerForgedEarlyLosesTheTuplesBehindIt() {
    assertCaught(
        ONE_MOVE + "on commit delay resume times 2 by 200ms",
        SabotageTest::forgeMarkers,
        ProtocolPromise.NOTHING_LOST);
  }

  @Test
  void aResumeBeforeTheAckGivesAKeyToATaskWithoutItsState() {
    assertCaught(ONE_MOVE, SabotageTest::resumeEarly, ProtocolPromise.ONE_OWNER);
  }

  @Test
  void anOldAbortWithoutItsEpochPassesForTheCurrentOneAndLosesState() {
    String scenario = ONE_MOVE + "on copy spoil-state\nat 2s move 1";

    assertThat(run(scenario, world -> repeatAbort(world, false)).violation()).isNull();
    assertCaught(scenario, world -> repeatAbort(world, true), ProtocolPromise.NOTHING_LOST);
  }

  @Test
  void aStoreThatForgetsLosesWhatWasAcked() {
    assertCaught(
        ONE_MOVE + "store on\non ack crash-gainer",
        SabotageTest::emptyStore,
        ProtocolPromise.NOTHING_LOST);
  }

  @Test
  void aReplayAfterTheHorizonCountsTwice() {
    String scenario =
        "exactly-once on\nmessage-timeout 1s\ninterval 100ms\nat 1s crash-sender for 2s\n";
    assertThat(run(scenario, world -> {}).violation()).isNull();
    assertThat(run(scenario + "id-horizon 1ms", world -> {}).violation())
        .asString()
        .contains("2 times, not 1");
  }

  @Test
  void aTupleThatOvertakesAnotherBreaksTheOrder() {
    assertCaught(ONE_MOVE, world -> deliver(world, 900, "k1", 2, 1), ProtocolPromise.ORDER);
  }

  @Test
  void aTupleThatIsDeliveredTwiceIsDoubled() {
    assertCaught(ONE_MOVE, world -> deliver(world, 900, "k1", 1, 1), ProtocolPromise.NOTHING_LOST);
  }

  @Test
  void aTaskThatIsToldToGiveAwayEveryBucketStopsOtherKeys() {
    assertCaught(
        "workers 5\nrate 300\nat 1s move 1",
        world -> moveAll(world, false),
        ProtocolPromise.OTHER_KEYS_FLOW);
  }

  @Test
  void aTaskThatPausesKeysBetweenMigrationsWaitsForTheController() {
    assertCaught(
        ONE_MOVE + "on began delay copy times 5 by 200ms",
        world -> moveAll(world, true),
        ProtocolPromise.OFF_THE_DATA_PATH);
  }

  @Test
  void aLoserThatStandsStillDoesNotGiveItsBatchUpInTime() {
    assertCaught(
        ONE_MOVE + "store on\non pause stop-store for 3s\non pause crash-coordinator for 4s",
        SabotageTest::stopLoser,
        ProtocolPromise.OFF_THE_DATA_PATH);
  }

  @Test
  void aLinkThatNeverCarriesAnOutcomeLeavesAMigrationOpen() {
    Consumer<Simulation> mute =
        world ->
            world
                .stage
                .moments()
                .on(
                    ProtocolStep.COMMIT,
                    1,
                    operator ->
                        world.network.add(
                            (lane, message, planned) -> lane.up() ? planned : List.of()));

    assertCaught(ONE_MOVE, mute, ProtocolPromise.MIGRATIONS_END);
  }

  @ParameterizedTest
  @ValueSource(strings = {"store off", "store on", "exactly-once on"})
  void aPartThatComesAgainUnderAnotherNameIsMergedTwice(String mode) {
    assertFinds(
        ONE_SPLIT + mode,
        atFirstPart(
            ProtocolStep.PART,
            (world, part) ->
                task(world, part.route().to())
                    .post(copyOf(part, new PeerMessage.PartId(0, 1), part.bytes()))),
        "merged tuple .* again");
  }

  @ParameterizedTest
  @CsvSource({
    "store off, which is not merged",
    "store on, which is not merged",
    "exactly-once on, which is not stored"
  })
  void aPartThatArrivesEmptyIsLost(String mode, String finding) {
    // With ids, one tuple that the bolt has failed.
    byte[] empty = new byte[mode.startsWith("exactly") ? 1 : 0];
    assertFinds(
        ONE_SPLIT + mode,
        atFirstPart(
            ProtocolStep.PART,
            (world, part) -> task(world, part.route().to()).post(copyOf(part, part.id(), empty))),
        finding);
  }

  @Test
  void aPartThatNeverArrivesKeepsItsHelperWaiting() {
    assertFinds(
        ONE_SPLIT,
        world -> world.peers.add((kind, delays) -> kind.equals("part") ? List.of() : delays),
        "still waits for a part to be merged");
  }

  @Test
  void anAnswerBeforeTheMergeAcksTooEarly() {
    assertFinds(
        ONE_SPLIT,
        atFirstPart(ProtocolStep.PART, SabotageTest::answerMerged),
        "which is not merged");
  }

  @Test
  void anAnswerBeforeTheCheckpointAcksTooEarly() {
    assertFinds(
        ONE_SPLIT + "store on\nat 900ms slow-store for 1s by 50ms",
        atFirstPart(ProtocolStep.MERGE, SabotageTest::answerMerged),
        "which is not stored");
  }

  @Test
  void anOwnerThatDoesNotWaitForTheLastPartsTakesItsKeyForWhole() {
    assertFinds(
        ONE_SPLIT + "at 1800ms lose part for 1s\nat 2s join",
        SabotageTest::endJoinEarly,
        "takes its key for whole");
  }

  @Test
  void theOrderHoldsAgainAfterAJoinAndForOtherKeysMeanwhile() {
    assertCaught(
        ONE_SPLIT + "at 1500ms join",
        world -> deliver(world, 2500, "k1", 2, 1),
        ProtocolPromise.ORDER);
    assertCaught(ONE_SPLIT, world -> deliver(world, 2500, "k2", 2, 1), ProtocolPromise.ORDER);
    assertThat(run(ONE_SPLIT, world -> deliver(world, 2500, "k1", 2, 1)).violation()).isNull();
  }

  @Test
  void aBatchMustNotSplitAKeyOfAnOperatorThatCannotMerge() {
    assertFinds(
        ONE_SPLIT.replace("mergeable on", ""),
        world ->
            world
                .stage
                .clock()
                .at(
                    900,
                    () -> {
                      SimOperator operator = world.operators.get(0);
                      Batch batch =
                          new Batch(new Attempt(0, 1), List.of(), List.of())
                              .splitting(
                                  List.of(Split.even(Key.of("k1"), List.of(0, 1))),
                                  operator.routing);
                      new JournalObserver(world)
                          .onStored(operator.address, new JournalEvent.Began(batch, 0));
                    }),
        "an operator that cannot merge");
  }

  @Test
  void aFindingKeepsOnlyTheCuesThatMatter() {
    Scenario noisy =
        ScenarioParser.parse(
            ONE_MOVE + "at 700ms double any for 2s\non pause lose-marker\nat 800ms crash-planner");
    Function<Scenario, SimResult> runner = scenario -> run(scenario, SabotageTest::resumeEarly);

    ShrunkFailure finding = ShrunkFailure.shrink(noisy, runner.apply(noisy), runner);

    assertThat(finding.scenario().cues()).noneMatch(cue -> cue.action().isFault());
    assertThat(finding.shortTimeline()).noneMatch(line -> line.contains("FAULT"));
    assertThat(finding.shortTimeline()).last().asString().contains("VIOLATION One owner");
  }

  private static void forgeMarkers(Simulation world) {
    world
        .stage
        .moments()
        .on(
            ProtocolStep.BEGAN,
            1,
            operator -> {
              for (int sender = 0; sender < operator.spec.senders(); sender++) {
                SwitchMarker forged = new SwitchMarker(operator.batch.attempt().number(), sender);
                operator
                    .batch
                    .transfers()
                    .keySet()
                    .forEach(loser -> task(world, loser).onMarker(forged));
              }
            });
  }

  private static void resumeEarly(Simulation world) {
    world
        .stage
        .moments()
        .on(
            ProtocolStep.SHIP,
            1,
            operator -> forge(world, new ToWorker.Resume(operator.batch.attempt())));
  }

  /** Sends the first migration's Abort again as the second commits. */
  private static void repeatAbort(Simulation world, boolean stripped) {
    List<Attempt> aborted = new ArrayList<>();
    world
        .stage
        .moments()
        .on(ProtocolStep.ABORTED, 1, operator -> aborted.add(operator.batch.attempt()));
    world
        .stage
        .moments()
        .on(
            ProtocolStep.COMMIT,
            1,
            // Without a name of its own, a message can only be taken for the attempt that is open.
            operator ->
                forge(
                    world,
                    new ToWorker.Abort(stripped ? operator.batch.attempt() : aborted.get(0))));
  }

  /**
   * Removes the moved key's row while the gainer is down, with the lease of a task that there is
   * not.
   */
  private static void emptyStore(Simulation world) {
    world
        .stage
        .moments()
        .on(
            ProtocolStep.COMMITTED,
            1,
            operator -> {
              TaskLease lease = new TaskLease("run", 0, 99, 0);
              StoredKey moved = new StoredKey(operator.batch.keys().get(0).key(), null);
              try {
                operator.store.claim(lease, 0);
                operator.store.write(lease, 0, List.of(moved));
              } catch (StoreException e) {
                throw new AssertionError(e);
              }
            });
  }

  private static void deliver(Simulation world, long millis, String name, long... sequences) {
    world
        .stage
        .clock()
        .at(
            millis,
            () -> {
              SimOperator operator = world.operators.get(0);
              ObservedRole sender = new ObservedRole("a", true, 0, new WorkerIncarnation(0, 0));
              Key key = Key.of(name);
              Map<Long, SimTuple> tuples = new HashMap<>();
              LongStream.of(sequences)
                  .forEach(number -> tuples.put(number, new SimTuple(sender, number, key)));
              tuples
                  .values()
                  .forEach(tuple -> operator.oracle.tell(check -> check.onEmitted(tuple)));
              SimTask owner = task(world, operator.routing.taskOf(key));
              LongStream.of(sequences).forEach(number -> owner.onTuple(tuples.get(number)));
            });
  }

  private static Consumer<Simulation> atFirstPart(
      ProtocolStep step, BiConsumer<Simulation, PeerMessage.Part<SimTuple>> sabotage) {
    return world ->
        world
            .stage
            .moments()
            .on(step, 1, operator -> sabotage.accept(world, operator.parts.latest));
  }

  private static PeerMessage<SimTuple> copyOf(
      PeerMessage.Part<SimTuple> part, PeerMessage.PartId id, byte[] bytes) {
    return new PeerMessage.Part<>(
        part.route(), id, part.oldest(), part.key(), part.arrivals(), bytes);
  }

  private static void answerMerged(Simulation world, PeerMessage.Part<SimTuple> part) {
    task(world, part.route().from())
        .post(
            new PeerMessage.PartReceipt<>(
                part.route().back(), part.id(), PeerMessage.Verdict.MERGED, 0, new byte[0]));
  }

  /** Tells the owner that its helpers are gone, once it has heard of the join. */
  private static void endJoinEarly(Simulation world) {
    world
        .stage
        .clock()
        .at(
            2500,
            () -> {
              Batch join = world.operators.get(0).batch;
              SplitChange change = join.splits().get(0);
              for (int helper : change.leaving()) {
                task(world, change.to())
                    .post(
                        new PeerMessage.Signal<>(
                            new PeerMessage.Route(join.attempt().number(), helper, change.to()),
                            PeerMessage.Meaning.NO_LOSER));
              }
            });
  }

  private static void stopLoser(Simulation world) {
    world
        .stage
        .moments()
        .on(
            ProtocolStep.PAUSE,
            1,
            operator ->
                world
                    .stage
                    .clock()
                    .after(
                        50,
                        () ->
                            task(world, operator.batch.keys().get(0).from())
                                .executor
                                .storm()
                                .spend(3_000_000)));
  }

  /** Slips the loser a Begin of all its buckets, which its worker knows nothing of. */
  private static void moveAll(Simulation world, boolean pause) {
    world
        .stage
        .moments()
        .on(
            ProtocolStep.BEGAN,
            1,
            operator -> {
              KeyMove move = operator.batch.keys().get(0);
              List<BucketMove> all =
                  IntStream.range(0, Buckets.COUNT)
                      .filter(bucket -> operator.routing.homeOf(bucket) == move.from())
                      .mapToObj(bucket -> new BucketMove(bucket, move.from(), move.to()))
                      .toList();
              Batch batch = new Batch(operator.batch.attempt(), List.of(), all);
              Instruction.Begin begin = new Instruction.Begin(batch, operator.routing.after(batch));
              SimTask loser = task(world, move.from());
              loser.machine.onInstruction(begin);
              if (pause) {
                loser.machine.onInstruction(new Instruction.Pause(begin));
              }
            });
  }

  /** Hands every worker a message in the name of the term that they obey. */
  private static void forge(Simulation world, ToWorker message) {
    SimOperator operator = world.operators.get(0);
    Fragment fragment = Fragment.cut(0, new CoordinatorDirective(operator.term, message)).get(0);
    world
        .workers
        .current()
        .forEach(worker -> worker.onFrame(new Frame(operator.address, 0, fragment)));
  }

  private static SimTask task(Simulation world, int task) {
    return world.workers.taskSeenFrom(world.workers.hosting(0), world.operators.get(0), task);
  }

  private static void assertCaught(
      String scenario, Consumer<Simulation> sabotage, ProtocolPromise promise) {
    assertThat(run(scenario, world -> {}).violation()).isNull();
    assertThat(run(scenario, sabotage).violation())
        .extracting(Violation::name)
        .isEqualTo(promise.title());
  }

  private static void assertFinds(String scenario, Consumer<Simulation> sabotage, String finding) {
    assertThat(run(scenario, world -> {}).violation()).isNull();
    assertThat(run(scenario, sabotage).violation()).asString().containsPattern(finding);
  }

  private static SimResult run(String scenario, Consumer<Simulation> sabotage) {
    return run(ScenarioParser.parse(scenario), sabotage);
  }

  private static SimResult run(Scenario scenario, Consumer<Simulation> sabotage) {
    Simulation world = new Simulation(RIG, scenario, 1, line -> {});
    sabotage.accept(world);
    return world.run();
  }
}
