package io.evenkeel.sim.internal.world;

import io.evenkeel.controller.internal.coordinator.CoordinatorCommand;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.routing.TableEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Asks coordinators to move, split and join keys, by the routing that was taken up last. */
final class SimUser {
  /** Few enough for a key to be chosen again while it is split, and for moves to meet it. */
  private static final int KEYS_TO_SPLIT = 2;

  private final Simulation world;

  SimUser(Simulation world) {
    this.world = world;
  }

  /** Some of the hottest keys are to go to other tasks. */
  void move(SimOperator operator, int count, SplittableRandom random) {
    world.controllers.tell(
        operator, new CoordinatorCommand.Move(places(operator, count, random), world.rig.nobody()));
  }

  /** One of the hottest keys is to be spread over so many tasks, in a batch with so many moves. */
  void split(SimOperator operator, int width, int moves, SplittableRandom random) {
    Key key = some(world.keys.hottest(operator, KEYS_TO_SPLIT), 1, random).get(0);
    List<Integer> active = IntStream.range(0, operator.routing.tasks()).boxed().toList();
    spread(operator, key, some(active, width, random), places(operator, moves, random));
  }

  /** One of the split keys is to be whole again, if there is any. */
  void join(SimOperator operator, int moves, SplittableRandom random) {
    for (Split split : some(operator.routing.splits(), 1, random)) {
      spread(operator, split.key(), List.of(), places(operator, moves, random));
    }
  }

  private void spread(SimOperator operator, Key key, List<Integer> tasks, List<TableEntry> places) {
    world.controllers.tell(
        operator, new CoordinatorCommand.SplitKey(key, tasks, places, world.rig.nobody()));
  }

  private List<TableEntry> places(SimOperator operator, int count, SplittableRandom random) {
    List<Key> candidates = new ArrayList<>(world.keys.hottest(operator, 2 * count));
    List<TableEntry> places = new ArrayList<>();
    int tasks = operator.routing.tasks();
    while (places.size() < count && !candidates.isEmpty()) {
      Key key = candidates.remove(random.nextInt(candidates.size()));
      int task =
          (operator.routing.taskOf(key) + 1 + random.nextInt(Math.max(1, tasks - 1))) % tasks;
      places.add(new TableEntry(key, task));
    }
    return places;
  }

  private static <T> List<T> some(List<T> all, int count, SplittableRandom random) {
    List<T> chosen = new ArrayList<>(all);
    while (chosen.size() > count) {
      chosen.remove(random.nextInt(chosen.size()));
    }
    return chosen;
  }
}
