package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.StateCodec;
import io.evenkeel.bridge.internal.codec.KeptTupleSerializer;
import io.evenkeel.bridge.internal.codec.KryoCodec;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.storm.task.OutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link BoltRunner} gets from its task.
 *
 * @param collector with a store, it keeps an ack back until the tuple's effect is stored
 * @param keyOf a keyed tuple's grouping key, also with shards; valid until the next call
 */
public record TaskSetup(
    Map<String, Object> conf,
    TopologyContext context,
    OutputCollector collector,
    StateOptions options,
    Function<Tuple, @Nullable Object> keyOf,
    TimeSource clock) {

  public String operator() {
    return context.getThisComponentId();
  }

  /**
   * The default codec. References to the bolt, the collector, the context and the others lead to
   * those of the task where the state arrives. Their order is stored.
   */
  public <S> KryoCodec<S> codec(Object bolt, Object... others) {
    return new KryoCodec<>(
        conf, Stream.concat(Stream.of(bolt, collector, context), Stream.of(others)).toList());
  }

  /** The same for a bolt that acks by itself, whose state may therefore hold tuples. */
  public <S> KryoCodec<S> codecWithTuples(Object bolt, Object... others) {
    return this.<S>codec(bolt, others)
        .withSerializer(Tuple.class, new KeptTupleSerializer(context));
  }

  /**
   * State that does not serialise is only reported while it is in memory alone: the counts are
   * right, and ending the worker would lose them. With a store it must not be acked.
   *
   * @param remedy what the user can do about it, as a sentence
   */
  public <S> CheckedCodec<S> checked(StateCodec<S> codec, String remedy) {
    return new CheckedCodec<>(
        codec,
        operator(),
        remedy,
        problem -> {
          if (options.database() != null) {
            throw problem;
          }
          collector.reportError(problem);
        });
  }

  public <S> CheckedCodec<S> checked(KryoCodec<S> codec, String remedy) {
    return checked(new DefaultCodec<>(codec), remedy);
  }
}
