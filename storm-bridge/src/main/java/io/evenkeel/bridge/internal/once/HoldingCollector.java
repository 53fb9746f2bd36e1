package io.evenkeel.bridge.internal.once;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.once.OutputGate;
import io.evenkeel.protocol.internal.once.TupleIds;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The collector of a bolt that is exactly once. What the bolt emits, acks and fails for a tuple
 * waits here, in its order, until that tuple's effect is stored.
 */
public final class HoldingCollector extends OutputCollector implements OutputGate<Tuple> {
  private static final Logger LOG = LoggerFactory.getLogger(HoldingCollector.class);

  private final OutputCollector out;
  private final String operator;
  private final IdReader ids;
  private final Predicate<Tuple> keyed;
  private final OutputCodec codec;
  private final boolean emitsIds;

  /** What nobody subscribes to is neither held nor remembered. */
  private final Set<String> subscribed;

  private final Thread executor = Thread.currentThread();
  private final IdentityHashMap<Tuple, Held> byTuple = new IdentityHashMap<>();
  private final IdentityHashMap<KeyEntry<Object>, Held> lastOfKey = new IdentityHashMap<>();
  private final AtomicBoolean reportedLateFail = new AtomicBoolean();
  private List<Tuple> failed = List.of();
  private @Nullable Call current;
  private long skipped;

  private record Held(KeyEntry<Object> key, List<Runnable> steps) {}

  private interface Emit extends Runnable {}

  /** The call of the bolt that is under way. */
  private static final class Call {
    final @Nullable Tuple input;
    final long origin;

    /** Null if nothing needs to wait. */
    final @Nullable List<Runnable> steps;

    @Nullable ByteSink output;
    int emits;
    boolean failed;

    Call(@Nullable Tuple input, long origin, @Nullable List<Runnable> steps) {
      this.input = input;
      this.origin = origin;
      this.steps = steps;
    }
  }

  /**
   * Must be made on the executor's thread.
   *
   * @param keyed whether a tuple is from a keyed input
   */
  public HoldingCollector(
      OutputCollector out,
      Map<String, Object> conf,
      TopologyContext context,
      IdOptions options,
      Predicate<Tuple> keyed,
      Function<Tuple, @Nullable Object> groupingKey) {
    super(out);
    this.out = out;
    this.operator = context.getThisComponentId();
    this.ids = new IdReader(operator, options.fields(), groupingKey);
    this.keyed = keyed;
    this.codec = new OutputCodec(operator, conf);
    this.emitsIds = options.outputField() != null;
    this.subscribed = Set.copyOf(context.getThisTargets().keySet());
  }

  @Override
  public long idOf(Tuple tuple) {
    return ids.idOf(tuple);
  }

  @Override
  public long treeOf(Tuple tuple) {
    long trees = NO_TREE;
    for (long root : tuple.getMessageId().getAnchors()) {
      trees ^= root;
    }
    return trees;
  }

  @Override
  public byte @Nullable [] record(
      Tuple tuple, KeyEntry<Object> key, long origin, Runnable execute) {
    List<Runnable> steps = new ArrayList<>(2);
    Call call = run(new Call(tuple, origin, steps), execute);
    if (call.failed) {
      // Its replay is executed again, and would then emit a second time.
      steps.removeIf(Emit.class::isInstance);
    }
    hold(tuple, key, steps, call.emits > 0);
    return call.failed ? null : call.output == null ? new byte[0] : call.output.toBytes();
  }

  @Override
  public void repeat(Tuple replay, KeyEntry<Object> key, long origin, byte[] output) {
    if (Long.bitCount(++skipped) == 1) {
      LOG.info("A task of '{}' has skipped {} tuples whose ids it had seen", operator, skipped);
    }
    List<Runnable> steps = new ArrayList<>();
    for (OutputCodec.Emitted emitted : codec.read(output)) {
      List<Object> values = withId(emitted.values(), TupleIds.with(origin, steps.size()));
      // A later submission may lack the stream.
      steps.add(
          subscribed.contains(emitted.stream())
              ? () ->
                  send(
                      emitted.task(),
                      emitted.stream(),
                      emitted.anchored() ? List.of(replay) : List.of(),
                      values)
              : () -> {});
    }
    steps.add(() -> out.ack(replay));
    hold(replay, key, steps, output.length > 0);
  }

  @Override
  public void follow(KeyEntry<Object> key, OptionalLong origin, Runnable call) {
    Held last = lastOfKey.get(key);
    run(
        new Call(
            null, origin.orElseGet(HoldingCollector::freshId), last == null ? null : last.steps()),
        call);
  }

  @Override
  public List<Tuple> takeFailed() {
    List<Tuple> taken = failed;
    failed = List.of();
    return taken;
  }

  @Override
  public void onFailedTooLate(Tuple tuple) {
    if (!reportedLateFail.getAndSet(true)) {
      out.reportError(
          new IllegalStateException(
              "'%s' failed a tuple from '%s' outside a call for that tuple's key. It is exactlyOnce and has executed the tuple, so it will skip the replay"
                  .formatted(operator, tuple.getSourceComponent())));
    }
  }

  @Override
  public void release(Tuple tuple) {
    Held held = take(tuple);
    if (held != null) {
      // An emit changes its anchors, which the key's state may keep.
      held.key().setCopied(false);
      held.steps().forEach(Runnable::run);
    }
  }

  @Override
  public void discard(Tuple tuple) {
    take(tuple);
  }

  @Override
  public List<Integer> emit(
      String stream, @Nullable Collection<Tuple> anchors, List<Object> values) {
    return onEmit(null, stream, anchors, values);
  }

  @Override
  public void emitDirect(
      int task, String stream, @Nullable Collection<Tuple> anchors, List<Object> values) {
    onEmit(task, stream, anchors, values);
  }

  @Override
  public void ack(Tuple tuple) {
    inTurn(call(), () -> out.ack(tuple));
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public void fail(Tuple tuple) {
    Call call = call();
    if (call != null && call.input == tuple) {
      call.failed = true;
    } else if (call != null && keyed.test(tuple)) {
      failed = failed.isEmpty() ? new ArrayList<>() : failed;
      failed.add(tuple);
    } else if (keyed.test(tuple)) {
      onFailedTooLate(tuple);
    }
    inTurn(call, () -> out.fail(tuple));
  }

  private List<Integer> onEmit(
      @Nullable Integer task,
      String stream,
      @Nullable Collection<Tuple> anchors,
      List<Object> values) {
    Call call = call();
    if (call == null || !subscribed.contains(stream)) {
      return send(task, stream, anchors, emitsIds ? withId(values, freshId()) : values);
    }
    List<Object> copy = withId(values, TupleIds.with(call.origin, call.emits++));
    List<Tuple> parents = anchors == null ? List.of() : List.copyOf(anchors);
    if (call.input != null) {
      call.output = Objects.requireNonNullElseGet(call.output, ByteSink::new);
      codec.write(new OutputCodec.Emitted(stream, task, !parents.isEmpty(), values), call.output);
    }
    inTurn(call, (Emit) () -> send(task, stream, parents, copy));
    return List.of();
  }

  private List<Integer> send(
      @Nullable Integer task,
      String stream,
      @Nullable Collection<Tuple> anchors,
      List<Object> values) {
    if (task == null) {
      return out.emit(stream, anchors, values);
    }
    out.emitDirect(task, stream, anchors, values);
    return List.of(task);
  }

  /** Always a copy, as the bolt may use its list again before this one has left. */
  private List<Object> withId(List<Object> values, long id) {
    List<Object> copy = new ArrayList<>(values.size() + 1);
    copy.addAll(values);
    if (emitsIds) {
      copy.add(id);
    }
    return copy;
  }

  private static long freshId() {
    return ThreadLocalRandom.current().nextLong();
  }

  private static void inTurn(@Nullable Call call, Runnable step) {
    if (call == null || call.steps == null) {
      step.run();
    } else {
      call.steps.add(step);
    }
  }

  /** A bolt's own threads are in no call. */
  private @Nullable Call call() {
    return Thread.currentThread().equals(executor) ? current : null;
  }

  private Call run(Call call, Runnable work) {
    current = call;
    try {
      work.run();
    } finally {
      current = null;
    }
    return call;
  }

  private void hold(Tuple tuple, KeyEntry<Object> key, List<Runnable> steps, boolean emits) {
    Held held = new Held(key, steps);
    byTuple.put(tuple, held);
    if (emits) {
      lastOfKey.put(key, held);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private @Nullable Held take(Tuple tuple) {
    Held held = byTuple.remove(tuple);
    if (held != null && lastOfKey.get(held.key()) == held) {
      lastOfKey.remove(held.key());
    }
    return held;
  }
}
