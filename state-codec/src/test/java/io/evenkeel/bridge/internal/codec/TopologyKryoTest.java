package io.evenkeel.bridge.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.storm.Config;
import org.apache.storm.serialization.DefaultKryoFactory;
import org.apache.storm.serialization.IKryoDecorator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class TopologyKryoTest {
  public static final class ThreadByName extends Serializer<Thread> {
    @Override
    public void write(Kryo kryo, Output out, Thread thread) {
      out.writeString(thread.getName());
    }

    @Override
    public Thread read(Kryo kryo, Input in, Class<? extends Thread> type) {
      return new Thread(in.readString());
    }
  }

  public static final class Decorator implements IKryoDecorator {
    @Override
    public void decorate(Kryo kryo) {
      kryo.setReferences(false);
      kryo.register(Outer.Inner.class);
      kryo.addDefaultSerializer(Thread.class, new ThreadByName());
    }
  }

  public static final class Factory extends DefaultKryoFactory {
    @Override
    public Kryo getKryo(Map<String, Object> conf) {
      Kryo kryo = super.getKryo(conf);
      kryo.register(Outer.Inner.class);
      kryo.register(Thread.class, new ThreadByName());
      return kryo;
    }
  }

  static final class Outer {
    final Thread thread = new Thread("named");

    final class Inner {
      String name() {
        return thread.getName();
      }
    }
  }

  static Stream<KryoCodec<Object>> codecs() {
    return Stream.of(
        new KryoCodec<>(
            Map.of(
                Config.TOPOLOGY_KRYO_REGISTER,
                List.of(Map.of(Thread.class.getName(), ThreadByName.class.getName())))),
        new KryoCodec<>(
            Map.of(Config.TOPOLOGY_KRYO_DECORATORS, List.of(Decorator.class.getName()))),
        new KryoCodec<>(
            Map.of(
                Config.TOPOLOGY_KRYO_FACTORY,
                Factory.class.getName(),
                Config.TOPOLOGY_FALL_BACK_ON_JAVA_SERIALIZATION,
                false)),
        new KryoCodec<>(Map.of()).withSerializer(Thread.class, new ThreadByName()));
  }

  @ParameterizedTest
  @MethodSource("codecs")
  void aSerializerIsUsedHoweverItWasGiven(KryoCodec<Object> codec) {
    byte[] bytes = codec.encode(new Outer().new Inner());

    codecs()
        .forEach(
            later -> assertThat(((Outer.Inner) later.decode(bytes)).name()).isEqualTo("named"));
  }
}
