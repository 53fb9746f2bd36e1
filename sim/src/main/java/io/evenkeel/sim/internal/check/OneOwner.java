package io.evenkeel.sim.internal.check;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A task changes only the keys that a committed routing gives it, never after their last state has
 * left unless the batch is given up, and only under a later epoch than the last task that did. A
 * batch commits only after its acks, never once it is given up, and with one incarnation of each
 * party. In the end no other task has a copy.
 */
final class OneOwner implements Invariant {
  private final ViolationRecorder verdict;
  private final ZombieAllowance zombies;
  private final Map<Attempt, Instruction.Begin> proposed = new HashMap<>();
  private final Map<Part, ObservedRole> parts = new HashMap<>();
  private final Set<Ack> acks = new HashSet<>();
  private final List<Routing> committed = new ArrayList<>();
  private final Map<Key, Writer> writers = new HashMap<>();
  private final Map<ObservedRole, Set<Integer>> shipped = new HashMap<>();
  private final Map<Long, Set<ObservedRole>> givenUp = new HashMap<>();

  private final Map<Attempt, Batch> journalled = new HashMap<>();
  private final Set<Routing> first = new HashSet<>();

  private record Part(Attempt attempt, boolean sender, int index) {}

  private record Ack(Attempt attempt, int task) {}

  private record Writer(ObservedRole task, long epoch) {}

  OneOwner(ViolationRecorder verdict, ZombieAllowance zombies) {
    this.verdict = verdict;
    this.zombies = zombies;
  }

  @Override
  public void onInstruction(ObservedRole party, Instruction instruction) {
    if (instruction instanceof Instruction.Begin begin) {
      proposed.put(begin.batch().attempt(), begin);
      Part part = new Part(begin.batch().attempt(), party.isSender(), party.index());
      if (parts.computeIfAbsent(part, any -> party) != party) {
        broken(party + " went on with a migration that its predecessor had begun");
      }
    } else if (instruction instanceof Instruction.Settle settle) {
      shipped.remove(party);
      if (party.epoch() == 0) {
        first.add(settle.routing());
      }
      if (party.epoch() > 0 && !committed.contains(settle.routing())) {
        broken(party + " took up a routing of epoch " + party.epoch() + " that never committed");
      }
    }
  }

  @Override
  public void onBegan(Batch batch) {
    journalled.put(batch.attempt(), batch);
  }

  @Override
  public void onAcked(Attempt attempt, int task) {
    acks.add(new Ack(attempt, task));
  }

  @Override
  public void onCommitted(Attempt attempt) {
    Instruction.Begin begin = proposed.get(attempt);
    Batch batch = requireNonNull(journalled.get(attempt));
    if (batch.transfers().isEmpty()) {
      // No task has a part in a batch that only tidies the table.
      committed.addAll(
          Stream.concat(first.stream(), committed.stream())
              .filter(before -> before.epoch() == attempt.epoch())
              .map(before -> before.after(batch))
              .toList());
      return;
    } else if (begin == null) {
      broken("a batch committed that no task had heard of");
      return;
    }
    committed.add(begin.next());
    if (givenUp.containsKey(attempt.number())) {
      broken("a batch committed that a task had given up");
    }
    begin.batch().transfers().values().stream()
        .flatMap(Set::stream)
        .filter(gainer -> !acks.contains(new Ack(attempt, gainer)))
        .forEach(gainer -> broken("a batch committed before task " + gainer + " had acked"));
  }

  @Override
  public void onShipped(ObservedRole task, int gainer) {
    shipped.computeIfAbsent(task, any -> new HashSet<>()).add(gainer);
  }

  @Override
  public void onGivenUp(ObservedRole task, long attempt) {
    givenUp.computeIfAbsent(attempt, any -> new HashSet<>()).add(task);
  }

  @Override
  public void onChanged(ObservedRole task, @Nullable KeyHistory found, KeyHistory next) {
    Key key = next.key();
    if (!task.owns(key)) {
      broken(task + " changed " + SimTuple.name(key) + ", which it does not own");
    } else if (hasShipped(task, key)) {
      broken(task + " changed " + SimTuple.name(key) + " after shipping it");
    } else if (!zombies.disregards(task, key)) {
      Writer last = writers.put(key, new Writer(task, task.epoch()));
      if (last != null
          && last.task() != task
          && !last.task().life().gone()
          && last.epoch() >= task.epoch()) {
        broken(
            "%s changed %s in epoch %d, after %s had in epoch %d"
                .formatted(task, SimTuple.name(key), task.epoch(), last.task(), last.epoch()));
      }
    }
  }

  @Override
  public void onEnd(Map<ObservedRole, List<KeyHistory>> states, long openInterval) {
    states.forEach(
        (task, kept) ->
            kept.stream()
                .filter(state -> !task.owns(state.key()))
                .forEach(state -> broken(task + " kept a copy of " + SimTuple.name(state.key()))));
  }

  private boolean hasShipped(ObservedRole task, Key key) {
    Instruction.Begin open = task.open();
    return open != null
        && shipped.getOrDefault(task, Set.of()).contains(open.next().taskOf(key))
        && !givenUp.getOrDefault(open.batch().attempt().number(), Set.of()).contains(task);
  }

  private void broken(String detail) {
    verdict.broken(ProtocolPromise.ONE_OWNER, detail);
  }
}
