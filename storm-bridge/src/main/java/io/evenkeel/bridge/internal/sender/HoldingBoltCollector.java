package io.evenkeel.bridge.internal.sender;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import org.apache.storm.task.IOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * A bolt's collector. It puts off acking an input while a tuple anchored to it is held, since the
 * tree would otherwise complete without that tuple.
 */
final class HoldingBoltCollector implements IOutputCollector {
  private final IOutputCollector storm;
  private final SenderRouter<List<Tuple>> outlets;
  private final IdentityHashMap<Tuple, Pin> pins = new IdentityHashMap<>();

  /** Saves the lock on each ack while nothing is held. */
  private volatile boolean anyPinned;

  private static final class Pin {
    int held;
    boolean acked;
  }

  HoldingBoltCollector(TopologyContext context, IOutputCollector storm) {
    this.storm = storm;
    this.outlets =
        new SenderRouter<>(
            context,
            new SenderRouter.Direct<>() {
              @Override
              public void emitMarker(int task, String stream, List<Object> values) {
                storm.emitDirect(task, stream, null, values);
              }

              @Override
              public void release(int task, String stream, List<Object> values, List<Tuple> tree) {
                storm.emitDirect(task, stream, tree, values);
                tree.forEach(HoldingBoltCollector.this::unpin);
              }
            });
  }

  SenderRouter<?> outlets() {
    return outlets;
  }

  /** Keeps the trees of held tuples from timing out. */
  void keepAlive() {
    synchronized (outlets) {
      pins.keySet().forEach(storm::resetTimeout);
    }
  }

  @Override
  public List<Integer> emit(
      String stream, @Nullable Collection<Tuple> anchors, List<Object> values) {
    SenderRouter<List<Tuple>>.Outlet outlet = outlets.of(stream);
    if (outlet == null) {
      return storm.emit(stream, anchors, values);
    }
    synchronized (outlets) {
      int held = outlet.route(values);
      if (held > 0) {
        List<Tuple> tree = tracked(anchors);
        tree.forEach(anchor -> pins.computeIfAbsent(anchor, input -> new Pin()).held += held);
        anyPinned = !pins.isEmpty();
        outlet.hold(values, tree);
      }
      return outlet.anyBeyond(held) ? storm.emit(stream, anchors, values) : new ArrayList<>();
    }
  }

  @Override
  public void ack(Tuple input) {
    if (anyPinned) {
      synchronized (outlets) {
        Pin pin = pins.get(input);
        if (pin != null) {
          pin.acked = true;
          return;
        }
      }
    }
    storm.ack(input);
  }

  @Override
  public void emitDirect(int task, String stream, Collection<Tuple> anchors, List<Object> values) {
    storm.emitDirect(task, stream, anchors, values);
  }

  @Override
  public void fail(Tuple input) {
    storm.fail(input);
  }

  @Override
  public void resetTimeout(Tuple input) {
    storm.resetTimeout(input);
  }

  @Override
  public void flush() {
    storm.flush();
  }

  @Override
  public void reportError(Throwable error) {
    storm.reportError(error);
  }

  private void unpin(Tuple anchor) {
    Pin pin = requireNonNull(pins.get(anchor));
    if (--pin.held == 0) {
      pins.remove(anchor);
      anyPinned = !pins.isEmpty();
      if (pin.acked) {
        storm.ack(anchor);
      }
    }
  }

  /** The anchors that are part of a tree. Storm lets a bolt with no ackers anchor to null. */
  private static List<Tuple> tracked(@Nullable Collection<Tuple> anchors) {
    return anchors == null
        ? List.of()
        : anchors.stream()
            .filter(anchor -> anchor != null && !anchor.getMessageId().getAnchors().isEmpty())
            .toList();
  }
}
