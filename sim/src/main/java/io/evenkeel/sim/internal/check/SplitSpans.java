package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.Split;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * When each key is split: from the moment that one sender or task takes up a routing which says so,
 * until none that still runs has such a routing, and the tasks are done with the join.
 */
final class SplitSpans implements Invariant {
  /** The span of a key that is not whole. */
  static final int SPLIT = -1;

  private final Map<Key, Set<ObservedRole>> believers = new HashMap<>();
  private final Map<Key, Integer> spans = new HashMap<>();

  @Override
  public void onInstruction(ObservedRole party, Instruction instruction) {
    if (instruction instanceof Instruction.Settle settle) {
      for (Split split : settle.routing().splits()) {
        believers.computeIfAbsent(split.key(), first -> new HashSet<>()).add(party);
        spans.merge(split.key(), 1, Integer::sum);
      }
      if (party.isSender()) {
        onMigrated(party);
      }
    }
  }

  @Override
  public void onMigrated(ObservedRole party) {

    Routing routing = party.routing();
    believers.forEach(
        (key, parties) -> {
          if (routing != null && routing.partsOf(key).isEmpty()) {
            parties.remove(party);
          }
        });
  }

  /** A number that stays the same for as long as the key stays whole, or else {@link #SPLIT}. */
  int spanOf(Key key) {
    Set<ObservedRole> parties = believers.get(key);
    if (parties == null) {
      return 0;
    }
    parties.removeIf(party -> !party.life().running());
    return parties.isEmpty() ? spans.getOrDefault(key, 0) : SPLIT;
  }
}
