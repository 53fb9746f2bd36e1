package io.evenkeel.bridge.internal.transport;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.message.SwitchMarker;
import io.evenkeel.protocol.internal.message.TaskFlag;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.apache.storm.daemon.StormCommon;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.task.GeneralTopologyContext;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.TupleImpl;

/**
 * The bridge's own messages as tuples. They name the system stream that Storm gives every component
 * and never uses, so the topology needs no stream for them.
 */
public final class ControlTuples {
  private static final String STREAM = StormCommon.SYSTEM_STREAM_ID;
  private static final byte[] NOTHING = {};
  private static final int MARKER = 0;
  private static final int FLAG = 1;
  private static final int BACKLOGS = 2;

  /** Hears what a control tuple says. */
  public interface Listener {
    void onMarker(SwitchMarker marker);

    void onFlag(TaskFlag flag);

    void onBacklog(int task, int waiting);

    void onPeerMessage(ByteSource message, byte[] bulk);
  }

  private ControlTuples() {}

  /** The input by which an operator subscribes to itself. */
  public static GlobalStreamId peerInput(String operator) {
    return new GlobalStreamId(operator, STREAM);
  }

  public static boolean isControl(Tuple tuple) {
    // The first check is the whole cost for nearly every tuple.
    return tuple.getSourceStreamId().length() == STREAM.length()
        && tuple.getSourceStreamId().equals(STREAM);
  }

  /** Whether this control tuple only makes Storm call the bolt. */
  public static boolean isWake(Tuple control) {
    return control.getValue(0) instanceof byte[] payload && payload.length == 0;
  }

  public static void read(Tuple control, Listener listener) {
    if (control.getValue(0) instanceof List<?> parts) {
      listener.onPeerMessage(new ByteSource((byte[]) parts.get(0)), (byte[]) parts.get(1));
      return;
    }
    ByteSource in = new ByteSource(control.getBinary(0));
    int kind = in.readByte();
    if (kind == MARKER) {
      listener.onMarker(new SwitchMarker(in.readLong(), in.readCount()));
    } else if (kind == BACKLOGS) {
      while (in.hasMore()) {
        listener.onBacklog(in.readCount(), in.readCount());
      }
    } else {
      listener.onFlag(
          new TaskFlag(in.readCount(), TaskFlag.Kind.valueOf(in.readText()), in.readCount()));
    }
  }

  static Tuple wake(GeneralTopologyContext context, int task) {
    return tuple(NOTHING, context, task);
  }

  static Tuple of(SwitchMarker marker, GeneralTopologyContext context, int fromTask) {
    ByteSink out = new ByteSink();
    out.writeByte(MARKER);
    out.writeLong(marker.attempt());
    out.writeCount(marker.sender());
    return tuple(out.toBytes(), context, fromTask);
  }

  public static byte[] backlogs(List<Integer> tasks, IntUnaryOperator waiting) {
    ByteSink out = new ByteSink();
    out.writeByte(BACKLOGS);
    for (int task : tasks) {
      out.writeCount(task);
      out.writeCount(waiting.applyAsInt(task));
    }
    return out.toBytes();
  }

  public static byte[] flag(TaskFlag flag) {
    ByteSink out = new ByteSink();
    out.writeByte(FLAG);
    out.writeCount(flag.task());
    out.writeText(flag.kind().name());
    out.writeCount(flag.waiting());
    return out.toBytes();
  }

  /**
   * The bulk stays apart, which saves a copy at each end. Storm serialises an ArrayList unaided.
   */
  static Object peerMessage(byte[] message, byte[] bulk) {
    return new ArrayList<>(List.of(message, bulk));
  }

  /** The context must know the system's streams, which that of a user's component does not. */
  static Tuple tuple(Object payload, GeneralTopologyContext context, int fromTask) {
    return new TupleImpl(
        context, List.of(payload), context.getComponentId(fromTask), fromTask, STREAM);
  }
}
