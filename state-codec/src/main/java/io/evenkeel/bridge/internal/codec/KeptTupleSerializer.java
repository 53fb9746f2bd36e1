package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.storm.task.GeneralTopologyContext;
import org.apache.storm.tuple.MessageId;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.TupleImpl;

/**
 * Writes a tuple that a bolt has kept, so that another task can anchor to it and ack it. Its values
 * go through the state's codec, as Storm itself never serialises those that stay in one worker.
 */
public final class KeptTupleSerializer extends Serializer<Tuple> {
  private final GeneralTopologyContext context;

  public KeptTupleSerializer(GeneralTopologyContext context) {
    this.context = context;
  }

  @Override
  public void write(Kryo kryo, Output out, Tuple tuple) {
    if (!(tuple instanceof TupleImpl kept)) {
      throw new KryoException(tuple.getClass().getName() + " is not one of Storm's tuples");
    }
    out.writeString(kept.getSourceComponent());
    out.writeString(kept.getSourceStreamId());
    out.writeVarInt(kept.getSourceTask(), false);
    Map<Long, Long> trees = kept.getMessageId().getAnchorsToIds();
    out.writeVarInt(trees.size(), true);
    trees.forEach(
        (root, edge) -> {
          out.writeLong(root);
          out.writeLong(edge);
        });
    // The edges to all that has been anchored to it so far. Its ack must name them.
    out.writeLong(kept.getAckVal());
    // Storm counts only the acks of sampled tuples.
    kryo.writeObjectOrNull(out, kept.getProcessSampleStartTime(), Long.class);
    out.writeVarInt(kept.size(), true);
    ObjectGraph.of(kryo)
        .writeParts(
            kept, () -> kept.getValues().forEach(value -> ObjectGraph.write(kryo, out, value)));
  }

  @Override
  public Tuple read(Kryo kryo, Input in, Class<? extends Tuple> type) {
    String component = in.readString();
    String stream = in.readString();
    int task = taskOf(component, in.readVarInt(false));
    Map<Long, Long> trees = new HashMap<>();
    for (int left = in.readVarInt(true); left > 0; left--) {
      trees.put(in.readLong(), in.readLong());
    }
    long ackValue = in.readLong();
    Long sampled = kryo.readObjectOrNull(in, Long.class);
    List<Object> values = new ArrayList<>();
    for (int left = in.readVarInt(true); left > 0; left--) {
      values.add(kryo.readClassAndObject(in));
    }
    TupleImpl tuple =
        new TupleImpl(context, values, component, task, stream, MessageId.makeId(trees));
    tuple.updateAckVal(ackValue);
    if (sampled != null) {
      tuple.setProcessSampleStartTime(sampled);
    }
    return tuple;
  }

  /** A stored tuple may be from a submission whose tasks had other numbers. */
  private int taskOf(String component, int task) {
    if (component.equals(context.getComponentId(task))) {
      return task;
    }
    return context.getComponentTasks(component).stream()
        .findFirst()
        .orElseThrow(
            () ->
                new KryoException(
                    "it holds a tuple from '" + component + "', which is not in the topology"));
  }
}
