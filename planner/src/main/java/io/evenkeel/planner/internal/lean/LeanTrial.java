package io.evenkeel.planner.internal.lean;

import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.GroupPortion;
import io.evenkeel.planner.internal.model.LoadGoal;
import io.evenkeel.planner.internal.model.MovableGroup;
import io.evenkeel.planner.internal.model.Placement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One trial of lean, at one price for a table entry. In each round the overloaded tasks pick their
 * cheapest covers, which go to the tasks with the most room. A task whose keys fit nowhere hands
 * one over all the same, and the receiver sheds lighter ones in the next round, as in Adjust.
 */
final class LeanTrial {
  private static final int MOST_ROUNDS = 40;

  /** Asking every task for each key would take time in the square of the number of tasks. */
  private static final int MOST_RECEIVERS = 32;

  private final Placement placement;
  private final LoadGoal goal;
  private final MoveCandidates offers;
  private final Terms terms;
  private final double[] limits;
  private final Map<Integer, List<MovableGroup>> chosenOffers = new HashMap<>();

  /** Hot keys, and keys handed over in an exchange, which would otherwise bounce back. */
  private final Set<MovableGroup> settled = new HashSet<>();

  /**
   * @param allowed a load that is accepted on any task, where the goal is out of reach
   * @param entryPrice λ: the state that a table entry is worth
   * @param tableTight whether buckets may move where keys could do the job too
   * @param bold whether a key that fits nowhere is handed over because it is cheap, and not only
   *     when nothing else is left
   */
  record Terms(double allowed, double entryPrice, boolean tableTight, boolean bold) {}

  LeanTrial(Placement placement, LoadGoal goal, MoveCandidates offers, Terms terms) {
    this.placement = placement;
    this.goal = goal;
    this.offers = offers;
    this.terms = terms;
    limits = new double[placement.problem.tasks];
    for (int task = 0; task < limits.length; task++) {
      limits[task] = Math.max(goal.limit(task), terms.allowed());
    }
  }

  /** Changes the placement, and says whether every task ended within its limit. */
  boolean run() {
    seatHotKeys();
    for (int round = 0; round < MOST_ROUNDS; round++) {
      int[] overloaded = IntStream.range(0, limits.length).filter(t -> room(t) < 0).toArray();
      if (overloaded.length == 0) {
        undoNeedlessMoves();
        return true;
      } else if (!shed(overloaded, terms.bold() && round == 0) && !exchange(overloaded)) {
        break;
      }
    }
    return false;
  }

  private void seatHotKeys() {
    goal.seats()
        .forEach(
            (key, seat) -> {
              int task = placement.held(key, key.task) == 1 ? key.task : key.home;
              if (task != seat && (room(task) < 0 || seat == key.task)) {
                placement.move(new GroupPortion(key, task, 1), seat);
              }
              settled.add(key);
              // It takes nothing in, even where a relaxed limit leaves it room.
              placement.loads.close(seat);
              if (seat != key.task) {
                // Its bucket's lot would count it again.
                chosenOffers.put(key.task, offers.keys(key.task));
              }
            });
  }

  private boolean shed(int[] overloaded, boolean bold) {
    double mostRoom = bold ? limits[roomiest()] : room(roomiest());
    List<GroupPortion> picks = new ArrayList<>();
    for (int task : overloaded) {
      picks.addAll(pick(task, mostRoom).shares());
    }
    picks.sort(Comparator.comparingDouble(share -> -share.group().cost));
    boolean moved = false;
    for (GroupPortion pick : picks) {
      moved |= deal(pick) || (bold && handOver(pick));
    }
    return moved;
  }

  private CheapestCover pick(int task, double mostRoom) {
    List<MovableGroup> offer = offer(task);
    CheapestCover best = cover(task, offer, mostRoom);
    if (!chosenOffers.containsKey(task) && (terms.tableTight() || needsBuckets(task, best))) {
      for (List<MovableGroup> other : offers.buckets(task)) {
        CheapestCover cover = cover(task, other, mostRoom);
        if (CheapestCover.BEST_FIRST.compare(cover, best) < 0) {
          best = cover;
          offer = other;
        }
      }
    }
    chosenOffers.put(task, offer);
    return best;
  }

  private boolean needsBuckets(int task, CheapestCover byKeys) {
    return byKeys.missing() > 0 && placement.problem.reports.get(task).passing().cost() > 0;
  }

  private CheapestCover cover(int task, List<MovableGroup> offer, double mostRoom) {
    List<GroupPortion> units = movable(task, offer);
    units.removeIf(share -> share.group().cost > mostRoom);
    return CheapestCover.of(units, -room(task), terms.entryPrice());
  }

  private List<MovableGroup> offer(int task) {
    return chosenOffers.getOrDefault(task, offers.keys(task));
  }

  private List<GroupPortion> movable(int task, List<MovableGroup> offer) {
    List<GroupPortion> units = new ArrayList<>(offer.size());
    for (List<MovableGroup> groups : List.of(offer, placement.arrivals(task))) {
      for (MovableGroup group : groups) {
        int held = placement.held(group, task);
        if (held > 0 && group.cost > 0 && (settled.isEmpty() || !settled.contains(group))) {
          units.add(new GroupPortion(group, task, held));
        }
      }
    }
    return units;
  }

  /** Going back saves a key's move, and going home saves its entry, so those come first. */
  private boolean deal(GroupPortion pick) {
    MovableGroup group = pick.group();
    int left = pick.count();
    left -= give(pick, group.task, left);
    left -= give(pick, group.home, left);
    for (int given = 1; left > 0 && given > 0; left -= given) {
      given = give(pick, roomiest(), placement.problem.portion(group, left));
    }
    return left < pick.count();
  }

  private int give(GroupPortion from, int to, int wanted) {
    int count = to == from.task() ? 0 : placement.fitting(from.group(), to, wanted, limits[to]);
    if (count > 0) {
      placement.move(from.only(count), to);
    }
    return count;
  }

  private boolean exchange(int[] overloaded) {
    boolean moved = false;
    for (int task : overloaded) {
      // The lightest unit that covers the excess displaces the least; failing that, the heaviest.
      double excess = -room(task);
      moved |=
          movable(task, offer(task)).stream()
              .min(
                  Comparator.<GroupPortion, Boolean>comparing(share -> share.group().cost < excess)
                      .thenComparingDouble(share -> Math.abs(share.group().cost - excess)))
              .map(this::handOver)
              .orElse(false);
    }
    return moved;
  }

  private boolean handOver(GroupPortion share) {
    double cost = share.group().cost;
    int asked = 0;
    for (int to : placement.loads.ascending()) {
      if (room(to) < 0 || asked++ == MOST_RECEIVERS) {
        break;
      }
      if (to != share.task()) {
        Stream<GroupPortion> lighter =
            movable(to, offer(to)).stream().filter(s -> s.group().cost < cost);
        if (room(to) + lighter.mapToDouble(GroupPortion::cost).sum() >= cost) {
          placement.move(share.only(1), to);
          settled.add(share.group());
          return true;
        }
      }
    }
    return false;
  }

  /** Overshoots and exchanges leave room on tasks that gave keys away. */
  private void undoNeedlessMoves() {
    List<GroupPortion> moves = placement.moves();
    moves.sort(Comparator.comparingDouble(move -> -move.group().state));
    BalancingProblem problem = placement.problem;
    int spareEntries =
        problem.entries.isEmpty() ? 0 : problem.settings.maxTableSize() - placement.tableSize();
    for (GroupPortion move : moves) {
      MovableGroup group = move.group();
      if (move.task() != group.home) {
        give(move, group.task, move.count());
      } else if (spareEntries > 0 && group.state > terms.entryPrice()) {
        spareEntries -= give(move, group.task, Math.min(move.count(), spareEntries));
      }
    }
  }

  private int roomiest() {
    return placement.loads.leastLoaded();
  }

  private double room(int task) {
    return limits[task] * BalancingProblem.ROUNDING - placement.load(task);
  }
}
