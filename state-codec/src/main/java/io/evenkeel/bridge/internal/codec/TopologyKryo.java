package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Registration;
import com.esotericsoftware.kryo.serializers.ClosureSerializer;
import com.esotericsoftware.kryo.util.DefaultClassResolver;
import com.esotericsoftware.kryo.util.DefaultInstantiatorStrategy;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.stream.IntStream;
import org.apache.storm.Config;
import org.apache.storm.serialization.DefaultKryoFactory;
import org.apache.storm.serialization.IKryoDecorator;
import org.apache.storm.serialization.IKryoFactory;
import org.apache.storm.serialization.SerializationFactory;
import org.apache.storm.serialization.SerializationRegister;
import org.apache.storm.utils.ReflectionUtils;
import org.objenesis.strategy.StdInstantiatorStrategy;

/**
 * Sets Kryo up as Storm does for tuples, with the topology's factory, serializers and decorators.
 */
final class TopologyKryo {
  /** Kryo's constructor gives the ids below this to the primitives and String. */
  private static final int FIRST_FREE_ID = 9;

  // Stored, and far above the ids that a topology gives out.
  private static final int LAMBDA_ID = 2_000_000;
  private static final int LOCAL_ID = 2_000_001;

  private TopologyKryo() {}

  static Kryo create(Map<String, Object> conf, ObjectGraph graph) {
    Optional<IKryoFactory> factory =
        Optional.ofNullable((String) conf.get(Config.TOPOLOGY_KRYO_FACTORY))
            .filter(name -> !name.equals(DefaultKryoFactory.class.getName()))
            .map(ReflectionUtils::newInstance);
    Kryo kryo = factory.map(own -> own.getKryo(conf)).orElseGet(Kryo::new);
    if (kryo.getInstantiatorStrategy() instanceof DefaultInstantiatorStrategy strategy
        && strategy.getFallbackInstantiatorStrategy() == null) {
      strategy.setFallbackInstantiatorStrategy(new StdInstantiatorStrategy());
    }
    // Kryo asks the defaults for narrower types first, so the topology's own still win.
    kryo.addDefaultSerializer(Object.class, new SerializerChoice());
    replaceStockSerializers(kryo);
    register(kryo, conf, factory);

    for (Registration numbered : registrations(kryo)) {
      kryo.getClassResolver()
          .register(
              new Registration(
                  numbered.getType(), numbered.getSerializer(), DefaultClassResolver.NAME));
    }
    kryo.register(ClosureSerializer.Closure.class, new LambdaSerializer(), LAMBDA_ID);
    kryo.register(ObjectGraph.Local.class, LOCAL_ID);
    kryo.setClassLoader(new MissingClasses(kryo.getClassLoader()));
    kryo.setRegistrationRequired(false);
    kryo.setAutoReset(true);
    kryo.setReferenceResolver(graph);
    return kryo;
  }

  private static void register(
      Kryo kryo, Map<String, Object> conf, Optional<IKryoFactory> factory) {
    for (SerializationRegister service : ServiceLoader.load(SerializationRegister.class)) {
      try {
        service.register(kryo);
      } catch (Exception e) {
        throw new KryoException(
            service.getClass().getName() + " failed to register its classes", e);
      }
    }
    factory.ifPresent(own -> own.preRegister(kryo, conf));
    SerializationFactory.register(kryo, conf.get(Config.TOPOLOGY_KRYO_REGISTER), conf, true);
    SerializationFactory.register(kryo, conf.get(Config.TOPOLOGY_STATE_KRYO_REGISTER), conf, true);
    factory.ifPresent(own -> own.postRegister(kryo, conf));
    // Storm's fallback would cut each object off from the rest of the graph.
    if (kryo instanceof DefaultKryoFactory.KryoSerializableDefault storms) {
      storms.overrideDefault(false);
    }
    if (conf.get(Config.TOPOLOGY_KRYO_DECORATORS) instanceof Collection<?> names) {
      names.forEach(name -> decorate(kryo, name.toString(), conf));
    }
    factory.ifPresent(own -> own.postDecorate(kryo, conf));
  }

  private static void decorate(Kryo kryo, String decorator, Map<String, Object> conf) {
    try {
      ReflectionUtils.newInstance(Class.forName(decorator).asSubclass(IKryoDecorator.class))
          .decorate(kryo);
    } catch (ClassNotFoundException e) {
      if (!Boolean.TRUE.equals(conf.get(Config.TOPOLOGY_SKIP_MISSING_KRYO_REGISTRATIONS))) {
        throw new KryoException("there is no Kryo decorator " + decorator, e);
      }
    }
  }

  /** A class that the factory registered without a serializer has been given Kryo's default. */
  private static void replaceStockSerializers(Kryo kryo) {
    for (Registration early : registrations(kryo)) {
      Class<?> given = early.getSerializer().getClass();
      if (given.getName().startsWith(Kryo.class.getPackageName())
          && isStock(given, early.getType())) {
        early.setSerializer(kryo.getDefaultSerializer(early.getType()));
      }
    }
  }

  private static boolean isStock(Class<?> serializer, Class<?> type) {
    try {
      return new Kryo().getDefaultSerializer(type).getClass() == serializer;
    } catch (RuntimeException e) {
      // Kryo has no default for a class whose fields it cannot open.
      return false;
    }
  }

  /** Those whose ids depend on the order of registration. */
  private static List<Registration> registrations(Kryo kryo) {
    return IntStream.range(FIRST_FREE_ID, kryo.getNextRegistrationId())
        .mapToObj(kryo::getRegistration)
        .filter(Objects::nonNull)
        .toList();
  }
}
