package io.evenkeel.sim.internal.world;

import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.sim.internal.check.KeyHistory;
import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.check.ProtocolPromise;
import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.EventCounts;
import io.evenkeel.sim.internal.scenario.ScenarioSetup;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Checks the sixth promise. Once faults stop, all must come to rest on one routing, and a further
 * migration must commit. Then the oracle sees the final state.
 *
 * <pre>
 * disturbed --faults over, at rest--&gt; probing --a new epoch, at rest for an interval--&gt; done
 * </pre>
 */
final class QuiescenceCheck {
  private static final long POLL_MILLIS = 100;
  private static final long PROBE_AGAIN_MILLIS = 1000;

  /** A migration's ten timeouts, one to tell its outcome, and one for the probe. */
  private static final int TIMEOUTS = 12;

  /** For a coordinator to start, and for a silent worker to lose its claim. */
  private static final long GRACE_MILLIS = 15_000;

  private final Simulation world;
  private final VirtualClock clock;
  private final SplittableRandom random;
  private final EventCounts beforeProbe = new EventCounts();
  private @Nullable List<Long> probedEpochs;
  private long probeAgainAt;
  private List<Long> restingEpochs = List.of();
  private long restingSince;
  private long applied;
  private long appliedAt;
  private boolean done;

  QuiescenceCheck(Simulation world, SplittableRandom random) {
    this.world = world;
    this.clock = world.stage.clock();
    this.random = random;
  }

  void start() {
    clock.every(POLL_MILLIS, () -> !done, this::poll);
  }

  boolean done() {
    return done;
  }

  /** The scenario's own counts: the probe is no part of it. */
  EventCounts counts() {
    return probedEpochs == null ? world.stage.counts() : beforeProbe;
  }

  private void poll() {
    long calm = clock.now() - world.director.calmAt();
    if (calm <= 0) {
      return;
    }
    OperatorSettings settings = world.stage.setup().settings();
    Optional<String> unrest = unrest();
    List<Long> epochs = world.operators.stream().map(one -> one.routing.epoch()).toList();
    if (unrest.isPresent() || !epochs.equals(restingEpochs)) {
      restingEpochs = epochs;
      restingSince = clock.now();
    }
    if (unrest.isEmpty()
        && probed(epochs)
        && clock.now() - restingSince > settings.intervalMillis() + 2 * POLL_MILLIS) {
      finish();
      return;
    }
    long allowed =
        TIMEOUTS * settings.limits().timeoutMillis()
            + GRACE_MILLIS
            + 4 * settings.intervalMillis()
            + replayMillis();
    // An overloaded task may take any time over its backlog.
    if (applied < world.stage.counts().of(CountedEvent.TUPLES)) {
      applied = world.stage.counts().of(CountedEvent.TUPLES);
      appliedAt = clock.now();
    }
    if (Math.min(calm, clock.now() - appliedAt) > allowed) {
      world
          .stage
          .verdict()
          .broken(
              ProtocolPromise.MIGRATIONS_END,
              calm / 1000 + " s after the last fault, " + unrest.orElse("no migration can commit"));
    }
  }

  /** A lost tuple's tree may be reset once more, and then takes up to two timeouts to fail. */
  private long replayMillis() {
    ScenarioSetup setup = world.stage.setup();
    return setup.exactlyOnce() ? 3 * setup.storm().messageTimeoutMillis() : 0;
  }

  /** Asks for a migration of each operator, and says whether each has had one since. */
  private boolean probed(List<Long> epochs) {
    if (probedEpochs == null) {
      probedEpochs = epochs;
      beforeProbe.addAll(world.stage.counts());
      world
          .stage
          .trace()
          .note("faults are over and all is at rest; one more migration must commit");
    }
    List<Long> before = probedEpochs;
    List<SimOperator> unmoved =
        world.operators.stream()
            .filter(one -> epochs.get(one.position).equals(before.get(one.position)))
            .toList();
    if (clock.now() >= probeAgainAt) {
      probeAgainAt = clock.now() + PROBE_AGAIN_MILLIS;
      unmoved.forEach(operator -> world.user.move(operator, 1, random));
    }
    return unmoved.isEmpty();
  }

  private Optional<String> unrest() {
    for (SimOperator operator : world.operators) {
      if (operator.scaling) {
        return Optional.of("operator " + operator.name + " is still scaling");
      }
      for (ObservedRole party :
          executors().flatMap(executor -> executor.partiesOf(operator)).toList()) {
        if (party.open() != null) {
          return Optional.of(party + " still waits for a migration's outcome");
        } else if (party.life().gone() || party.routing() == null) {
          return Optional.of(party + " has no routing");
        } else if (!operator.routing.equals(party.routing())) {
          return Optional.of(party + " does not share the others' routing");
        }
      }
    }
    for (SimTask task : executors().flatMap(one -> Stream.ofNullable(one.task)).toList()) {
      if (task.machine.migrating()) {
        return Optional.of(task.party + " is still forwarding tuples, or waiting for them");
      } else if (!task.machine.hasRouting() || task.machine.heldCount() > 0) {
        return Optional.of(task.party + " still waits for its store");
      } else if (task.awaitsMerge()) {
        return Optional.of(task.party + " still waits for a part to be merged");
      } else if (task.machine.canApply()) {
        return Optional.of(task.party + " still has a backlog");
      }
    }
    if (world.topic.uncommitted() > 0) {
      return Optional.of(world.topic.uncommitted() + " records are not acked");
    }
    return executors().anyMatch(one -> !one.storm().drained())
        ? Optional.of("tuples still wait in a queue")
        : Optional.empty();
  }

  private void finish() {
    EventCounts all = world.stage.counts();
    for (SimOperator operator : world.operators) {
      Map<ObservedRole, List<KeyHistory>> states = new LinkedHashMap<>();
      executors()
          .flatMap(executor -> Stream.ofNullable(executor.task))
          .filter(task -> task.operator == operator)
          .forEach(task -> states.put(task.party, task.states()));
      operator.oracle.tell(invariant -> invariant.onEnd(states, world.openInterval()));
    }
    for (CountedEvent late : List.of(CountedEvent.FORGIVEN_KEYS, CountedEvent.FORGIVEN_TUPLES)) {
      beforeProbe.add(late, all.of(late) - beforeProbe.of(late));
    }
    done = true;
  }

  private Stream<SimExecutor> executors() {
    return world.workers.current().stream().flatMap(worker -> worker.executors().stream());
  }
}
