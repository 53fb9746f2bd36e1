package io.evenkeel.planner.internal.split;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Split;
import java.util.List;

/**
 * A key that is split, or might be.
 *
 * @param cost of all its parts
 * @param error the standard error of that cost
 * @param present how it is split now; no parts if it is whole
 */
record HotKey(Split present, int owner, double cost, double error) {
  Key key() {
    return present.key();
  }

  List<Integer> tasks() {
    return present.tasks();
  }

  boolean isSplit() {
    return !present.parts().isEmpty();
  }

  HotKey ownedBy(int task) {
    return new HotKey(present, task, cost, error);
  }
}
