package io.evenkeel.controller.internal.journal;

import akka.serialization.SerializerWithStringManifest;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.io.NotSerializableException;

/** Stores events and snapshots as CBOR under fixed names, so that their classes can move. */
public final class JournalSerializer extends SerializerWithStringManifest {
  /** Tells {@link JournalEvent.Started} from other events in SQL. */
  static final String START = "start";

  private static final int IDENTIFIER = 7420;
  private static final String EVENT = "event";
  private static final String LEDGER = "ledger";

  @Override
  public int identifier() {
    return IDENTIFIER;
  }

  @Override
  public String manifest(Object stored) {
    if (stored instanceof JournalEvent.Started) {
      return START;
    }
    return stored instanceof JournalEvent ? EVENT : LEDGER;
  }

  @Override
  public byte[] toBinary(Object stored) {
    return WireCodec.encode(stored);
  }

  @Override
  public Object fromBinary(byte[] bytes, String manifest) throws NotSerializableException {
    return switch (manifest) {
      case START, EVENT -> WireCodec.decode(bytes, JournalEvent.class);
      case LEDGER -> WireCodec.decode(bytes, CoordinatorState.class);
      default -> throw new NotSerializableException("unknown kind of journal entry: " + manifest);
    };
  }
}
