package io.evenkeel.sim.internal.world;

import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.sim.internal.check.KeyHistory;
import io.evenkeel.sim.internal.check.SimTuple;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parts that an operator's helpers have made, so that a merge can be traced to its tuples. */
final class SimParts {
  /** The one that was sent or merged last. Cues find their owner and helper by it. */
  PeerMessage.@Nullable Part<SimTuple> latest;

  private final List<List<SimTuple>> byNumber = new ArrayList<>();

  /** The part after one more tuple, which may be its first. */
  KeyHistory add(@Nullable KeyHistory part, SimTuple tuple) {
    if (part == null) {
      byNumber.add(new ArrayList<>(List.of(tuple)));
      return KeyHistory.part(tuple.key(), byNumber.size() - 1, 1);
    }
    byNumber.get((int) part.digest()).add(tuple);
    return KeyHistory.part(part.key(), part.digest(), part.tuples() + 1);
  }

  List<SimTuple> tuplesOf(KeyHistory part) {
    return List.copyOf(byNumber.get((int) part.digest()).subList(0, (int) part.tuples()));
  }
}
