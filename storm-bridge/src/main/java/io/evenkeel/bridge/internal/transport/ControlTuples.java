package io.evenkeel.bridge.internal.transport;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.message.SwitchMarker;
import java.util.List;
import java.util.function.Consumer;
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
  private static final int PEER = 2;

  /** Hears what a control tuple says. */
  public interface Listener {
    void onMarker(SwitchMarker marker);

    void onFlag(int task, TaskFlag flag, boolean raised);

    void onPeerMessage(ByteSource message);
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
    return control.getBinary(0).length == 0;
  }

  public static void read(Tuple control, Listener listener) {
    ByteSource in = new ByteSource(control.getBinary(0));
    switch (in.readByte()) {
      case MARKER -> listener.onMarker(new SwitchMarker(in.readLong(), in.readCount()));
      case FLAG ->
          listener.onFlag(in.readCount(), TaskFlag.valueOf(in.readText()), in.readByte() == 1);
      default -> listener.onPeerMessage(in);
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

  static byte[] flag(int task, TaskFlag flag, boolean raised) {
    ByteSink out = new ByteSink();
    out.writeByte(FLAG);
    out.writeCount(task);
    out.writeText(flag.name());
    out.writeByte(raised ? 1 : 0);
    return out.toBytes();
  }

  static byte[] peerMessage(Consumer<ByteSink> message) {
    ByteSink out = new ByteSink();
    out.writeByte(PEER);
    message.accept(out);
    return out.toBytes();
  }

  /** The context must know the system's streams, which that of a user's component does not. */
  static Tuple tuple(byte[] payload, GeneralTopologyContext context, int fromTask) {
    return new TupleImpl(
        context, List.of(payload), context.getComponentId(fromTask), fromTask, STREAM);
  }
}
