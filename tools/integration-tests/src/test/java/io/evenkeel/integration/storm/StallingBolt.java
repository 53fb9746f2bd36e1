package io.evenkeel.integration.storm;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import io.evenkeel.bridge.StateCodec;
import java.util.Optional;

/** Once its probe is armed, it stops in reading shipped state until the gate opens. */
class StallingBolt extends WitnessBolt {
  @Override
  public Optional<StateCodec<Seen>> codec() {
    Kryo kryo = new Kryo();
    kryo.setRegistrationRequired(false);
    return Optional.of(
        new StateCodec<>() {
          private byte[] own;

          @Override
          public byte[] encode(Seen state) {
            Output out = new Output(64, -1);
            kryo.writeObject(out, state);
            own = out.toBytes();
            return own;
          }

          @Override
          public Seen decode(byte[] bytes) {
            if (bytes != own && probe.count("armed") > 0) {
              probe.counter("stalled").increment();
              awaitGate();
            }
            return kryo.readObject(new Input(bytes), Seen.class);
          }
        });
  }

  private void awaitGate() {
    try {
      probe.gate.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }
}
