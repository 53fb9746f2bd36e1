package io.evenkeel.protocol.internal.worker;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.KeyValues;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.MarkersWanted;
import io.evenkeel.protocol.internal.message.SwitchMarker;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One upstream task's side of a migration. It never holds a tuple: it routes by the old routing
 * until it hears of a commit, and then marks the switch for each task that has lost keys. Those
 * forward what came before the marker.
 *
 * <pre>
 * no routing --Settle--&gt; routing --Settle, then {@link #advance}--&gt; routing, and markers sent
 * </pre>
 *
 * <p>Instructions may come on any thread. The caller keeps {@link #advance} from falling between a
 * call to {@link #route} and the sending of that tuple.
 */
public final class SenderMachine {
  private final int sender;
  private final MarkerPath path;
  private final Set<Integer> unmarked = ConcurrentHashMap.newKeySet();
  private final AtomicInteger sentToPaused = new AtomicInteger();
  private final @Nullable BacklogBoard backlogs;
  private volatile @Nullable InUse inUse;
  private volatile Instruction.@Nullable Settle newest;

  /** While keys are paused, the routing that a commit would bring. */
  private volatile @Nullable Routing proposed;

  /** The way to the operator's tasks. */
  public interface MarkerPath {
    /** Sends the marker behind every tuple that the sender has sent to that task. */
    void send(int task, SwitchMarker marker);
  }

  /** A routing, with a chooser for each of its splits. */
  private record InUse(Routing routing, List<PartChooser> choosers) {}

  /** For a sender that hears nothing of the tasks' backlogs. */
  public SenderMachine(int sender, MarkerPath path) {
    this(sender, path, null);
  }

  public SenderMachine(int sender, MarkerPath path, @Nullable BacklogBoard backlogs) {
    this.backlogs = backlogs;
    this.sender = sender;
    this.path = path;
  }

  public boolean hasRouting() {
    return inUse != null;
  }

  /**
   * The task for a tuple with this key. There must be a routing.
   *
   * @throws IllegalArgumentException if the value cannot be a key
   */
  public int route(@Nullable Object key) {
    long hash = KeyValues.hash(key);
    InUse current = requireNonNull(inUse);
    int owner = current.routing().taskOf(hash, key);
    int split = current.routing().indexOfSplit(hash, key);
    int task = split < 0 ? owner : current.choosers().get(split).next();
    Routing next = proposed;
    // A helper's tuples wait too, since a paused owner merges no part.
    if (next != null && next.taskOf(hash, key) != owner) {
      sentToPaused.incrementAndGet();
    }
    return task;
  }

  /** Whether some keys are paused at their tasks. */
  public boolean paused() {
    return proposed != null;
  }

  /** How many tuples it has sent for paused keys, in this pause or else the last. */
  public int sentToPaused() {
    return sentToPaused.get();
  }

  /** Takes note. If there is then work for {@link #advance}, it says so. */
  public boolean onInstruction(Instruction instruction) {
    if (instruction instanceof Instruction.Pause pause && proposed == null) {
      sentToPaused.set(0);
      proposed = pause.begin().next();
    } else if (instruction instanceof Instruction.Settle settle) {
      proposed = null;
      newest = settle;
      if (inUse == null) {
        inUse = use(settle.routing());
      }
      return true;
    } else if (instruction instanceof MarkersWanted wanted) {
      unmarked.add(wanted.task());
      return true;
    }
    return false;
  }

  /** Takes up the newest routing, and sends the markers that are due. */
  public void advance() {
    InUse old = inUse;
    Instruction.Settle next = newest;
    if (old == null || next == null) {
      return;
    }
    Set<Integer> tasks = new TreeSet<>(unmarked);
    if (!old.routing().equals(next.routing())) {
      tasks.addAll(old.routing().losersTo(next.routing()));
      inUse = use(next.routing());
    }
    unmarked.removeAll(tasks);
    tasks.forEach(task -> path.send(task, new SwitchMarker(next.attempt(), sender)));
  }

  private InUse use(Routing routing) {
    return new InUse(
        routing,
        routing.splits().stream().map(split -> new PartChooser(split, sender, backlogs)).toList());
  }
}
