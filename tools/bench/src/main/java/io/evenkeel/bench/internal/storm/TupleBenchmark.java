package io.evenkeel.bench.internal.storm;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.TaskMachine;
import io.evenkeel.protocol.internal.worker.SenderMachine;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.ArrayList;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A tuple's way through a sender and a task, for JMH, which needs all public and nothing final. */
@State(Scope.Benchmark)
public class TupleBenchmark {
  private static final int KEYS = 1 << 13;
  private static final int KEYS_PER_ENTRY = 4;

  /** The type of the keys: string, long, or list for two fields. */
  @Param("string")
  public String kind = "";

  private final List<Object> keys = new ArrayList<>();
  private final SenderMachine sender = new SenderMachine(0, (task, marker) -> {});
  private TaskMachine<Object, Long> task = task(Routing.initial(1));
  private int next;

  /** All keys are those of one task in 15, and every fourth is there by a table entry. */
  @Setup
  public void prepare() {
    Routing initial = Routing.initial(BenchWorkload.TASKS);
    List<KeyMove> moves = new ArrayList<>();
    for (long number = 0; keys.size() < KEYS; number++) {
      Object key =
          switch (kind) {
            case "long" -> number;
            case "list" -> List.of("k" + number, number);
            default -> "k" + number;
          };
      int home = initial.taskOf(Key.of(key));
      if (home == 0) {
        keys.add(key);
      } else if (keys.size() % KEYS_PER_ENTRY == 0) {
        keys.add(key);
        moves.add(new KeyMove(Key.of(key), home, 0));
      }
    }
    Routing routing = initial.after(moves, List.of());
    sender.onInstruction(new Instruction.Settle(routing));
    task = task(routing);
    keys.forEach(key -> task.onTuple(key, true));
  }

  @Benchmark
  public int route() {
    return sender.route(keys.get(next++ & (KEYS - 1)));
  }

  /** Checks the owner, finds the key's entry, times the bolt and charges the cost. */
  @Benchmark
  public void account() {
    task.onTuple(keys.get(next++ & (KEYS - 1)), true);
  }

  private static TaskMachine<Object, Long> task(Routing routing) {
    return BareTask.machine(routing, TimeSource.SYSTEM, Runnable::run);
  }
}
