package io.evenkeel.controller.internal.journal;

import akka.serialization.SerializerWithStringManifest;
import io.evenkeel.protocol.internal.wire.Wire;
import java.io.NotSerializableException;

/** Stores events and snapshots as CBOR under fixed names, so that their classes can move. */
public final class JournalSerializer extends SerializerWithStringManifest {
  /** Tells {@link Event.Started} from other events in SQL. */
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
    if (stored instanceof Event.Started) {
      return START;
    }
    return stored instanceof Event ? EVENT : LEDGER;
  }

  @Override
  public byte[] toBinary(Object stored) {
    return Wire.encode(stored);
  }

  @Override
  public Object fromBinary(byte[] bytes, String manifest) throws NotSerializableException {
    return switch (manifest) {
      case START, EVENT -> Wire.decode(bytes, Event.class);
      case LEDGER -> Wire.decode(bytes, Ledger.class);
      default -> throw new NotSerializableException("unknown kind of journal entry: " + manifest);
    };
  }
}
