package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The default codec. What it decodes behaves as what it encoded, or else it refuses to encode.
 *
 * <p>Kryo walks the graph and calls the topology's serializers. Its own defaults copy many classes
 * only in part, so {@link SerializerChoice} replaces most. Classes and fields are written by name,
 * since a later submission may have registered other classes or added a field.
 *
 * <p>For one thread. An unchanged value gives the same bytes.
 */
public final class KryoCodec<S> {
  /** In the first format this byte stood for null, so nothing ever followed it. */
  private static final byte SECOND_FORMAT = 0;

  private static final int FIRST_BUFFER = 256;
  private static final int LARGEST_KEPT_BUFFER = 4 << 20;

  private final Map<String, Object> conf;
  private final ObjectGraph graph;
  private final Kryo kryo;
  private Output out = new Output(FIRST_BUFFER, -1);
  private @Nullable FirstFormatReader firstFormat;

  public KryoCodec(Map<String, Object> conf) {
    this(conf, List.of());
  }

  /**
   * @param locals objects of the task, such as its bolt, collector and context. A reference to one
   *     is decoded as the object at the same place in the decoding codec's list. That place is
   *     stored, so a later version may only add to the end.
   */
  public KryoCodec(Map<String, Object> conf, List<?> locals) {
    this.conf = conf;
    this.graph = new ObjectGraph(locals);
    this.kryo = TopologyKryo.create(conf, graph);
  }

  /** Uses a serializer for a type and its subtypes. Call it before the codec meets one. */
  public <T> KryoCodec<S> withSerializer(Class<T> type, Serializer<? super T> serializer) {
    kryo.addDefaultSerializer(type, serializer);
    return this;
  }

  /**
   * Lets state hold the lambdas in this value although they are not serializable, by taking them
   * for local objects. Every task must call it once, first, with a value that was built alike.
   * Lambdas that capture anything mutable, other than a local object, are still refused.
   */
  public KryoCodec<S> withLambdasOf(S value) {
    graph.adoptingLambdas(() -> encode(value));
    return this;
  }

  /** A deep copy, as a move would make it. For many copies, encode once and decode for each. */
  public S copy(S value) {
    return decode(encode(value));
  }

  public byte[] encode(S state) {
    return DeepGraphs.walk(kryo, () -> write(state, Output::toBytes));
  }

  /** The length of what {@link #encode} would give, with no copy of it made. */
  public int sizeOf(S state) {
    return DeepGraphs.walk(kryo, () -> write(state, Output::position));
  }

  /**
   * What {@link #encode} would give, in the codec's own buffer, and so valid until its next call.
   */
  public ByteBuffer lend(S state) {
    return DeepGraphs.walk(
        kryo, () -> write(state, full -> ByteBuffer.wrap(full.getBuffer(), 0, full.position())));
  }

  /** Reads what {@link #lend} gave. */
  @SuppressWarnings("unchecked")
  public S decodeLent(ByteBuffer bytes) {
    try {
      S state = (S) read(bytes);
      if (graph.removed.anyUnbuilt()) {
        // Walks all that is kept, and so throws if some of that is incomplete.
        sizeOf(state);
      }
      return state;
    } finally {
      graph.removed.clear();
    }
  }

  /**
   * The value as maps, lists, text and numbers. It needs the user's classes only for the first
   * format.
   */
  public @Nullable Object outline(byte[] bytes) {
    try {
      return new StateOutline(graph.removed)
          .of(
              isFirstFormat(bytes)
                  ? decode(bytes)
                  : graph.removed.skip(() -> read(ByteBuffer.wrap(bytes))));
    } finally {
      graph.removed.clear();
    }
  }

  private static boolean isFirstFormat(byte[] bytes) {
    return bytes.length < 2 || bytes[0] != SECOND_FORMAT;
  }

  private Object read(ByteBuffer bytes) {
    return DeepGraphs.walk(
        kryo,
        () ->
            graph.read(
                kryo,
                new Input(
                    bytes.array(),
                    bytes.arrayOffset() + bytes.position() + 1,
                    bytes.remaining() - 1)));
  }

  private <R> R write(S state, Function<Output, R> result) {
    try {
      out.writeByte(SECOND_FORMAT);
      ObjectGraph.write(kryo, out, state);
      return result.apply(out);
    } finally {
      kryo.reset();
      out.reset();
      if (out.getBuffer().length > LARGEST_KEPT_BUFFER) {
        out = new Output(FIRST_BUFFER, -1);
      }
    }
  }

  @SuppressWarnings("unchecked")
  public S decode(byte[] bytes) {
    if (isFirstFormat(bytes)) {
      if (firstFormat == null) {
        firstFormat = new FirstFormatReader(conf);
      }
      return (S) firstFormat.read(bytes);
    }
    return decodeLent(ByteBuffer.wrap(bytes));
  }
}
