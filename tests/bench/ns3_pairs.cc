// The workloads of workloads.py in ns-3's lr-wpan model: acknowledged unicasts under unslotted
// CSMA-CA. Prints one line of JSON with the keys that `xbeesim run --json` uses.
#include <ns3/core-module.h>
#include <ns3/lr-wpan-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/propagation-module.h>
#include <ns3/single-model-spectrum-channel.h>

#include <cmath>
#include <cstdio>
#include <deque>
#include <vector>

using namespace ns3;

namespace
{
constexpr uint16_t PAN = 0x3332;
constexpr double DRAIN_S = 2; // with no new requests, for the last ones to finish

struct Options {
    uint32_t nodes = 2, bytes = 8, seed = 1, rn = 0;
    double rate = 5, seconds = 60;
    bool hidden = false;
} options;

struct Station {
    Ptr<LrWpanMac> mac;
    Ptr<UniformRandomVariable> random;
    Mac16Address peer;
    uint8_t handle = 0;
    std::deque<Time> requested; // the MAC gives its verdicts in order
};

std::vector<Station> stations;
uint64_t sent, acked, verdicts;
Time latencySum;

Mac16Address AddressOf(uint32_t node)
{
    const uint8_t bytes[] = {uint8_t((node + 1) >> 8), uint8_t(node + 1)};
    Mac16Address address;
    address.CopyFrom(bytes);
    return address;
}

void Offer(uint32_t node)
{
    if (Simulator::Now() >= Seconds(options.seconds))
        return;
    Station &station = stations[node];
    McpsDataRequestParams request;
    request.m_dstPanId = PAN;
    request.m_dstAddr = station.peer;
    request.m_msduHandle = station.handle++;
    request.m_txOptions = TX_OPTION_ACK;
    station.requested.push_back(Simulator::Now());
    sent++;
    station.mac->McpsDataRequest(request, Create<Packet>(options.bytes));
    Simulator::Schedule(Seconds(station.random->GetValue(0.9, 1.1) / options.rate), &Offer, node);
}

void Confirmed(uint32_t node, McpsDataConfirmParams confirm)
{
    latencySum += Simulator::Now() - stations[node].requested.at(0);
    stations[node].requested.pop_front();
    verdicts++;
    acked += confirm.m_status == IEEE_802_15_4_SUCCESS;
}

void Received(McpsDataIndicationParams, Ptr<Packet>)
{
}

Ptr<MobilityModel> AddStation(uint32_t index, Ptr<SpectrumChannel> air)
{
    const double angle = 2 * M_PI * index / options.nodes;
    auto place = CreateObject<ConstantPositionMobilityModel>();
    place->SetPosition(options.hidden ? Vector(index, 0, 0) : Vector(cos(angle), sin(angle), 0));
    auto node = CreateObject<Node>();
    auto device = CreateObject<LrWpanNetDevice>();
    node->AggregateObject(place);
    device->SetChannel(air);
    node->AddDevice(device);
    device->GetPhy()->SetMobility(place);
    device->AssignStreams(10 * index);
    device->GetCsmaCa()->SetUnSlottedCsmaCa();
    device->GetCsmaCa()->SetMacMinBE(options.rn);
    device->GetCsmaCa()->SetMacMaxBE(5);
    device->GetCsmaCa()->SetMacMaxCSMABackoffs(4);

    Station &station = stations[index];
    station.mac = device->GetMac();
    station.mac->SetPanId(PAN);
    station.mac->SetShortAddress(AddressOf(index));
    station.mac->SetMacMaxFrameRetries(3);
    station.mac->SetMcpsDataConfirmCallback(MakeBoundCallback(&Confirmed, index));
    station.mac->SetMcpsDataIndicationCallback(MakeCallback(&Received));
    station.peer = AddressOf(options.hidden ? 1 : index ^ 1);
    station.random = CreateObject<UniformRandomVariable>();
    station.random->SetStream(10 * index + 9);
    if (!options.hidden || index != 1)
        Simulator::ScheduleWithContext(
            node->GetId(), Seconds(station.random->GetValue(0, 1) / options.rate), &Offer, index);
    return place;
}

void Build()
{
    auto air = CreateObject<SingleModelSpectrumChannel>();
    air->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    stations.resize(options.nodes);
    std::vector<Ptr<MobilityModel>> places;
    for (uint32_t index = 0; index < options.nodes; index++)
        places.push_back(AddStation(index, air));
    if (!options.hidden) {
        air->AddPropagationLossModel(CreateObject<LogDistancePropagationLossModel>());
        return;
    }
    auto losses = CreateObject<MatrixPropagationLossModel>();
    losses->SetDefaultLoss(1000);
    losses->SetLoss(places[0], places[1], 70);
    losses->SetLoss(places[2], places[1], 70);
    air->SetAttribute("MaxLossDb", DoubleValue(500));
    air->AddPropagationLossModel(losses);
}
} // namespace

int main(int argc, char **argv)
{
    CommandLine line;
    line.AddValue("nodes", "how many nodes: an even number, or 3 if hidden", options.nodes);
    line.AddValue("hidden", "nodes 0 and 2 send to 1, and cannot hear each other", options.hidden);
    line.AddValue("rate", "requests a second from each sender", options.rate);
    line.AddValue("bytes", "bytes of data in each", options.bytes);
    line.AddValue("rn", "the least back-off exponent", options.rn);
    line.AddValue("seconds", "simulated seconds of traffic", options.seconds);
    line.AddValue("seed", "the run number", options.seed);
    line.Parse(argc, argv);
    if (options.hidden ? options.nodes != 3 : options.nodes % 2 != 0) {
        std::fprintf(stderr, "--nodes must be even, or 3 with --hidden\n");
        return 2;
    }
    RngSeedManager::SetSeed(1);
    RngSeedManager::SetRun(options.seed);
    Build();
    Simulator::Stop(Seconds(options.seconds + DRAIN_S));
    Simulator::Run();
    std::printf("{\"sent\":%llu,\"acked\":%llu,\"mac_latency_us\":{\"mean\":%.3f}}\n",
                (unsigned long long)sent, (unsigned long long)acked,
                verdicts ? latencySum.GetSeconds() * 1e6 / verdicts : 0);
    stations.clear();
    Simulator::Destroy();
}
