package io.evenkeel.protocol.internal.worker;

import io.evenkeel.protocol.internal.routing.Split;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Spreads one sender's tuples of a split key. It draws a task by the shares, and takes another of
 * the next few in turn if that has a shorter backlog. To take the shortest of all would let many
 * senders swamp one task, as word from other workers is a few milliseconds old.
 */
final class PartChooser {
  private static final int CHALLENGERS = 2;

  /** Steps of the golden ratio keep even a short series of draws close to the shares. */
  private static final double STEP = 0.6180339887498949;

  private final int[] tasks;
  private final double[] cumulative;
  private final @Nullable BacklogBoard backlogs;
  private double draw;
  private int turn;

  /** Without backlogs it goes by the shares alone. */
  PartChooser(Split split, int sender, @Nullable BacklogBoard backlogs) {
    this.tasks = split.parts().stream().mapToInt(Split.Part::task).toArray();
    this.cumulative = split.parts().stream().mapToDouble(Split.Part::share).toArray();
    for (int i = 1; i < cumulative.length; i++) {
      cumulative[i] += cumulative[i - 1];
    }
    this.backlogs = backlogs;
    this.draw = sender * Math.PI % 1;
    this.turn = sender % tasks.length;
  }

  /** A sender's own threads may call at once. That can only repeat a draw. */
  int next() {
    double drawn = draw + STEP;
    drawn -= (int) drawn;
    draw = drawn;
    int found = Arrays.binarySearch(cumulative, drawn * cumulative[tasks.length - 1]);
    int best = tasks[found < 0 ? -found - 1 : found];
    if (backlogs != null) {
      for (int i = 0; i < CHALLENGERS; i++) {
        int challenger = (turn + 1) % tasks.length;
        turn = challenger;
        best = backlogs.get(tasks[challenger]) < backlogs.get(best) ? tasks[challenger] : best;
      }
      backlogs.onSent(best);
    }
    return best;
  }
}
