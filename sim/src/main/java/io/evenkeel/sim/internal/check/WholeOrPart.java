package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Batch;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Only a mergeable operator's keys are split, and only a key's helpers make parts of it. A bolt
 * that is told that it has the whole key does: no helper has an effect that is not merged. One that
 * is told that it has a part has a key that is split, or about to be.
 */
final class WholeOrPart implements Invariant {
  private final ViolationRecorder verdict;
  private final ZombieAllowance zombies;
  private final SplitSpans spans;
  private final boolean mergeable;
  private final Map<Key, Map<SimTuple, ObservedRole>> unmerged = new HashMap<>();

  WholeOrPart(
      ViolationRecorder verdict, ZombieAllowance zombies, SplitSpans spans, boolean mergeable) {
    this.verdict = verdict;
    this.zombies = zombies;
    this.spans = spans;
    this.mergeable = mergeable;
  }

  @Override
  public void onBegan(Batch batch) {
    if (!mergeable && !batch.splits().isEmpty()) {
      broken("a batch splits a key of an operator that cannot merge");
    }
  }

  @Override
  public void onAppliedToPart(ObservedRole helper, SimTuple tuple) {
    if (!mergeable || !helper.mayHelp(tuple.key())) {
      broken(helper + " applied " + tuple + " to a part, and is no helper of that key");
    }
    unmerged.computeIfAbsent(tuple.key(), first -> new LinkedHashMap<>()).put(tuple, helper);
  }

  @Override
  public void onMerged(ObservedRole task, List<SimTuple> tuples, KeyHistory next) {
    tuples.forEach(this::forget);
  }

  @Override
  public void onAcked(ObservedRole task, SimTuple tuple) {
    forget(tuple);
  }

  @Override
  public void onFailed(ObservedRole task, SimTuple tuple) {
    forget(tuple);
  }

  @Override
  public void onExecuting(ObservedRole task, Key key, boolean isPart) {
    if (isPart) {
      if (spans.spanOf(key) != SplitSpans.SPLIT && !(mergeable && task.seesSplitting(key))) {
        broken(task + " takes " + SimTuple.name(key) + " for a part, though it is whole");
      }
    } else if (!task.life().gone()) {
      unmerged
          .getOrDefault(key, Map.of())
          .forEach(
              (tuple, helper) -> {
                if (!excused(task, tuple, helper)) {
                  broken(
                      "%s takes its key for whole, while %s has the effect of %s"
                          .formatted(task, helper, tuple));
                }
              });
    }
  }

  private boolean excused(ObservedRole owner, SimTuple tuple, ObservedRole helper) {
    return helper.life().gone()
        || tuple.sender().life().gone()
        || zombies.lostItsWay(tuple)
        || zombies.passedOver(owner, owner.epoch())
        || zombies.passedOver(tuple.sender(), tuple.routedEpoch());
  }

  private void forget(SimTuple tuple) {
    Map<SimTuple, ObservedRole> effects = unmerged.get(tuple.key());
    if (effects != null) {
      effects.remove(tuple);
    }
  }

  private void broken(String detail) {
    verdict.broken(ProtocolPromise.ONE_OWNER, detail);
  }
}
