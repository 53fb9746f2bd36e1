package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.sim.internal.engine.VirtualClock;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * When the coordinator falls silent, a batch that cannot have committed pauses keys for 2 s at
 * most. That takes a word between its tasks, so it is not asked of a batch with a task that is gone
 * or out of reach.
 */
final class TimelyGiveUp implements Invariant {
  private static final long LIMIT_MILLIS = 2000;

  private final ViolationRecorder verdict;
  private final VirtualClock clock;
  private final Map<Long, Progress> batches = new HashMap<>();
  private final Map<ObservedRole, Long> lastPauses = new HashMap<>();
  private long disturbedUntil = -1;

  private record Progress(Set<ObservedRole> tasks, Set<Integer> acked, Set<ObservedRole> givenUp) {}

  TimelyGiveUp(ViolationRecorder verdict, VirtualClock clock) {
    this.verdict = verdict;
    this.clock = clock;
  }

  @Override
  public void onInstruction(ObservedRole party, Instruction instruction) {
    if (instruction instanceof Instruction.Begin begin) {
      batch(begin.batch().attempt().number()).tasks().add(party);
    } else if (instruction instanceof Instruction.Pause pause
        && pause.begin().transfers().containsKey(party.index())) {
      Long heard = clock.now();
      lastPauses.put(party, heard);
      clock.after(
          LIMIT_MILLIS,
          () -> {
            if (heard.equals(lastPauses.get(party)) && heard > disturbedUntil) {
              check(party, pause.begin());
            }
          });
    } else if (instruction instanceof Instruction.Settle) {
      lastPauses.remove(party);
    }
  }

  @Override
  public void onAcked(Attempt attempt, int task) {
    batch(attempt.number()).acked().add(task);
  }

  @Override
  public void onGivenUp(ObservedRole task, long attempt) {
    batch(attempt).givenUp().add(task);
  }

  @Override
  public void onDisturbed(long millis) {
    disturbedUntil = Math.max(disturbedUntil, clock.now() + millis);
  }

  private void check(ObservedRole loser, Instruction.Begin begin) {
    Progress batch = batch(begin.batch().attempt().number());
    if (!begin.transfers().values().stream().allMatch(batch.acked()::containsAll)
        && !batch.givenUp().contains(loser)
        && batch.tasks().stream().noneMatch(task -> task.life().gone())) {
      verdict.broken(
          ProtocolPromise.OFF_THE_DATA_PATH,
          loser
              + " still pauses keys after 2 s of silence, though the batch cannot have committed");
    }
  }

  private Progress batch(long attempt) {
    return batches.computeIfAbsent(
        attempt, any -> new Progress(new HashSet<>(), new HashSet<>(), new HashSet<>()));
  }
}
