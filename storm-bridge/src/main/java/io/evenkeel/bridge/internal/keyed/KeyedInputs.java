package io.evenkeel.bridge.internal.keyed;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.topology.KeyReader;
import io.evenkeel.bridge.internal.topology.KeyedInput;
import java.util.Collections;
import java.util.List;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * The streams into a balanced bolt. A tuple's source task tells its sender, and mostly its stream.
 */
final class KeyedInputs {
  /** By Storm task id; null for a task that is no sender. */
  private final @Nullable Source[] sources;

  @SuppressWarnings("ArrayRecordComponent")
  private record Source(int sender, String[] streams, KeyReader[] readers) {}

  /** The senders are Storm task ids, in the order of their numbers. */
  KeyedInputs(List<KeyedInput> declared, List<Integer> senders, TopologyContext context) {
    sources = new Source[Collections.max(senders) + 1];
    for (int sender = 0; sender < senders.size(); sender++) {
      int stormTask = senders.get(sender);
      List<KeyedInput> inputs =
          declared.stream()
              .filter(input -> input.component().equals(context.getComponentId(stormTask)))
              .toList();
      sources[stormTask] =
          new Source(
              sender,
              inputs.stream().map(KeyedInput::stream).toArray(String[]::new),
              inputs.stream().map(KeyReader::new).toArray(KeyReader[]::new));
    }
  }

  /** Whether the tuple is from one of the inputs, and not a tick or another of Storm's own. */
  boolean includes(Tuple tuple) {
    return readerOf(tuple) != null;
  }

  @Nullable Object keyOf(Tuple tuple) {
    return requireNonNull(readerOf(tuple)).keyOf(tuple.getValues());
  }

  /** The same as {@link #keyOf}, but for shards. */
  @Nullable Object groupingKeyOf(Tuple tuple) {
    return requireNonNull(readerOf(tuple)).groupingKeyOf(tuple.getValues());
  }

  int senderOf(Tuple tuple) {
    return requireNonNull(sources[tuple.getSourceTask()]).sender();
  }

  private @Nullable KeyReader readerOf(Tuple tuple) {
    int task = tuple.getSourceTask();
    Source source = task >= 0 && task < sources.length ? sources[task] : null;
    for (int i = 0; source != null && i < source.streams().length; i++) {
      if (source.streams()[i].equals(tuple.getSourceStreamId())) {
        return source.readers()[i];
      }
    }
    return null;
  }
}
