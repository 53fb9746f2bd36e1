package io.evenkeel.sim.internal.world;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.MeasureNow;
import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.check.Violation;
import io.evenkeel.sim.internal.check.ViolationRecorder;
import io.evenkeel.sim.internal.engine.EventTrace;
import io.evenkeel.sim.internal.engine.SimActorSystem;
import io.evenkeel.sim.internal.engine.SimJournal;
import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.scenario.CountExpectation;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.EventCounts;
import io.evenkeel.sim.internal.scenario.ProtocolStep;
import io.evenkeel.sim.internal.scenario.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** One run of one scenario. All that happens in it follows from the seed. */
public final class Simulation {
  final SimActorSystem rig;
  final SimContext stage;
  final List<SimOperator> operators;
  final WorkloadKeys keys;
  final SimNetwork network;
  final SimPeerLinks peers = new SimPeerLinks(this);
  final SimTopic topic = new SimTopic(this);
  final SimUser user = new SimUser(this);
  final SimJournal database;
  final SimStormCluster workers;
  final SimControllerCluster controllers;
  final FaultInjector director;
  final List<ActiveFault> markerLosses = new ArrayList<>();
  final List<ActiveFault> stateSpoilers = new ArrayList<>();
  final SimStoreLink.Faults storeFaults = new SimStoreLink.Faults();
  private final Scenario scenario;
  private final QuiescenceCheck ending;

  /** The sink gets each line of the trace. */
  @SuppressWarnings("NullAway.Init")
  public Simulation(SimActorSystem rig, Scenario scenario, long seed, Consumer<String> sink) {
    VirtualClock clock = new VirtualClock();
    EventTrace trace = new EventTrace(clock, sink);
    SplittableRandom random = new SplittableRandom(seed);
    this.rig = rig;
    this.scenario = scenario;
    stage =
        new SimContext(
            scenario.setup(),
            clock,
            trace,
            new ViolationRecorder(trace),
            new EventCounts(),
            new StepNotifier(trace));
    operators =
        IntStream.range(0, scenario.setup().operators())
            .mapToObj(position -> new SimOperator(position, stage))
            .toList();
    keys = new WorkloadKeys(stage, seed);
    network = new SimNetwork(stage, random.split());
    database = new SimJournal(clock, random.split(), new JournalObserver(this));
    workers = new SimStormCluster(this, random.split());
    controllers = new SimControllerCluster(this, workers.slots(), random.split());
    director = new FaultInjector(this, seed);
    ending = new QuiescenceCheck(this, random.split());
  }

  /** Runs to the end or to the first violation. Call it once. */
  public SimResult run() {
    ViolationRecorder verdict = stage.verdict();
    rig.connect(stage.clock(), database);
    try {
      scenario.cues().forEach(director::arm);
      workers.start();
      ending.start();
      while (!ending.done() && verdict.violation().isEmpty()) {
        guarded(stage.clock()::advance);
      }
      for (CountExpectation expected : scenario.expectations()) {
        expected
            .complaint(ending.counts())
            .ifPresent(detail -> verdict.record(new Violation(Violation.EXPECTATION, detail)));
      }
      return new SimResult(
          verdict.violation().orElse(null),
          ending.counts(),
          stage.trace().hash(),
          stage.trace().timeline());
    } finally {
      controllers.crash(0);
      database.close();
    }
  }

  /** An exception in the protocol's code is a finding, to be replayed like any other. */
  void guarded(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException e) {
      stage.verdict().thrown(e);
    }
  }

  SimOperator operatorAt(String address) {
    return operators.stream().filter(one -> one.address.equals(address)).findFirst().orElseThrow();
  }

  long openInterval() {
    return stage.clock().millis() / stage.setup().settings().intervalMillis();
  }

  /** Tells all who watch of an instruction that a party is about to act on. */
  void announce(SimOperator operator, ObservedRole party, Instruction instruction) {
    long before = party.epoch();
    boolean started = party.routing() != null;
    party.onInstruction(instruction);
    operator.oracle.tell(invariant -> invariant.onInstruction(party, instruction));
    StepNotifier steps = stage.moments();
    if (instruction instanceof Instruction.Begin begin) {
      steps.reach(ProtocolStep.COPY, operator, begin.batch().attempt(), party::toString);
    } else if (instruction instanceof Instruction.Pause pause) {
      steps.reach(ProtocolStep.PAUSE, operator, pause.begin().batch().attempt(), party::toString);
    } else if (instruction instanceof MeasureNow request) {
      boolean first = steps.reach(ProtocolStep.MEASURE, operator, request.round(), party::toString);
      stage.counts().add(CountedEvent.EARLY_ROUNDS, first ? 1 : 0);
    } else if (instruction instanceof Instruction.Settle settle) {
      stage.trace().detail(party + " settles on epoch " + party.epoch());
      // Not simply the highest: a commit that only a lost worker heard of can be undone.
      if (!party.life().gone()) {
        operator.routing = settle.routing();
      }
      if (started && party.epoch() > before) {
        steps.reach(ProtocolStep.RESUME, operator, settle.attempt(), party::toString);
      }
    }
  }
}
