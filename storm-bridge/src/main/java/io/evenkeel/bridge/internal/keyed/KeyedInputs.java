package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.internal.topology.KeyReader;
import io.evenkeel.bridge.internal.topology.KeyedInput;
import io.evenkeel.bridge.internal.topology.OperatorDeclaration;
import java.util.List;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.TupleImpl;
import org.jspecify.annotations.Nullable;

/** The streams into a balanced bolt. */
final class KeyedInputs {
  private final TopologyContext context;
  private final List<KeyedInput> inputs;
  private final List<KeyReader> readers;

  KeyedInputs(OperatorDeclaration operator, TopologyContext context) {
    this.context = context;
    this.inputs = operator.inputs();
    this.readers = inputs.stream().map(KeyReader::new).toList();
  }

  /** The tuple as its sender emitted it, held or not; null if it is none of the inputs'. */
  @Nullable Tuple asEmitted(Tuple tuple) {
    if (indexOf(tuple) >= 0) {
      return tuple;
    }
    for (KeyedInput input : inputs) {
      if (input.heldStream().equals(tuple.getSourceStreamId())) {
        return new TupleImpl(
            context,
            tuple.getValues(),
            input.component(),
            tuple.getSourceTask(),
            input.stream(),
            tuple.getMessageId());
      }
    }
    return null;
  }

  @Nullable Object keyOf(Tuple tuple) {
    return readers.get(indexOf(tuple)).keyOf(tuple.getValues());
  }

  private int indexOf(Tuple tuple) {
    for (int i = 0; i < inputs.size(); i++) {
      KeyedInput input = inputs.get(i);
      if (input.stream().equals(tuple.getSourceStreamId())
          && input.component().equals(tuple.getSourceComponent())) {
        return i;
      }
    }
    return -1;
  }
}
