package io.evenkeel.bridge.internal.transport;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.PeerMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.storm.serialization.KryoTupleDeserializer;
import org.apache.storm.serialization.KryoTupleSerializer;
import org.apache.storm.task.GeneralTopologyContext;
import org.apache.storm.tuple.Tuple;

/** One task's {@link PeerMessage}s as bytes. Forwarded tuples keep their source and their trees. */
public final class PeerMessageCodec {
  private static final int PACKET = 0;
  private static final int PROBE = 1;
  private static final int RECEIPT = 2;
  private static final int SIGNAL = 3;
  private static final int PART = 4;
  private static final int PART_PROBE = 5;
  private static final int PART_RECEIPT = 6;

  private final KryoTupleSerializer tuplesOut;
  private final KryoTupleDeserializer tuplesIn;

  public PeerMessageCodec(Map<String, Object> conf, GeneralTopologyContext context) {
    tuplesOut = new KryoTupleSerializer(conf, context);
    tuplesIn = new KryoTupleDeserializer(conf, context);
  }

  public Object toPayload(PeerMessage<Tuple> message) {
    ByteSink out = new ByteSink();
    write(message, out);
    return ControlTuples.peerMessage(out.toBytes(), bulkOf(message));
  }

  public PeerMessage<Tuple> read(ByteSource in, byte[] bulk) {
    PeerMessage.Route route = new PeerMessage.Route(in.readLong(), in.readCount(), in.readCount());
    return switch (in.readByte()) {
      case PACKET -> readPacket(route, in, bulk);
      case PROBE -> new PeerMessage.Probe<>(route, in.readCount());
      case RECEIPT ->
          new PeerMessage.Receipt<>(route, in.readCount(), in.readCount(), in.readCount());
      case PART ->
          new PeerMessage.Part<>(
              route, readId(in), in.readLong(), Key.read(in), in.readCount(), bulk);
      case PART_PROBE -> new PeerMessage.PartProbe<>(route, readId(in));
      case PART_RECEIPT ->
          new PeerMessage.PartReceipt<>(
              route, readId(in), PeerMessage.Verdict.valueOf(in.readText()), in.readLong(), bulk);
      default -> new PeerMessage.Signal<>(route, PeerMessage.Meaning.valueOf(in.readText()));
    };
  }

  private void write(PeerMessage<Tuple> message, ByteSink out) {
    out.writeLong(message.route().attempt());
    out.writeCount(message.route().from());
    out.writeCount(message.route().to());
    if (message instanceof PeerMessage.Packet<Tuple> packet) {
      out.writeByte(PACKET);
      out.writeCount(packet.sequence());
      out.writeText(packet.content().name());
      out.writeCount(packet.tuples().size());
      packet.tuples().forEach(tuple -> out.writeBlock(tuplesOut.serialize(tuple)));

    } else if (message instanceof PeerMessage.Probe<Tuple> probe) {
      out.writeByte(PROBE);
      out.writeCount(probe.number());
    } else if (message instanceof PeerMessage.Receipt<Tuple> receipt) {
      out.writeByte(RECEIPT);
      out.writeCount(receipt.taken());
      out.writeCount(receipt.probe());
      out.writeCount(receipt.arrivedAtProbe());
    } else if (message instanceof PeerMessage.Signal<Tuple> signal) {
      out.writeByte(SIGNAL);
      out.writeText(signal.meaning().name());
    } else if (message instanceof PeerMessage.Part<Tuple> part) {
      writeId(PART, part.id(), out);
      out.writeLong(part.oldest());
      part.key().write(out);
      out.writeCount(part.arrivals());
    } else if (message instanceof PeerMessage.PartProbe<Tuple> probe) {
      writeId(PART_PROBE, probe.id(), out);
    } else if (message instanceof PeerMessage.PartReceipt<Tuple> receipt) {
      writeId(PART_RECEIPT, receipt.id(), out);
      out.writeText(receipt.verdict().name());
      out.writeLong(receipt.nanos());
    }
  }

  private static byte[] bulkOf(PeerMessage<Tuple> message) {
    if (message instanceof PeerMessage.Packet<Tuple> packet) {
      return packet.bytes();
    } else if (message instanceof PeerMessage.Part<Tuple> part) {
      return part.bytes();
    }
    return message instanceof PeerMessage.PartReceipt<Tuple> receipt
        ? receipt.answer()
        : new byte[0];
  }

  private static void writeId(int kind, PeerMessage.PartId id, ByteSink out) {
    out.writeByte(kind);
    out.writeLong(id.start());
    out.writeLong(id.number());
  }

  private static PeerMessage.PartId readId(ByteSource in) {
    return new PeerMessage.PartId(in.readLong(), in.readLong());
  }

  private PeerMessage<Tuple> readPacket(PeerMessage.Route route, ByteSource in, byte[] bulk) {
    int sequence = in.readCount();
    PeerMessage.Content content = PeerMessage.Content.valueOf(in.readText());
    List<Tuple> tuples = new ArrayList<>();
    for (int left = in.readLength(); left > 0; left--) {
      tuples.add(tuplesIn.deserialize(in.readBlock()));
    }
    return new PeerMessage.Packet<>(route, sequence, content, bulk, tuples);
  }
}
