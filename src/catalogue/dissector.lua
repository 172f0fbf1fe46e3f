-- From here on the script is the same for every protocol: it only reads `spec`.

local DIGI_HEADER_LENGTH = 2
local AUTOMATIC, PRESENT, ABSENT = 0, 1, 2

local function abbreviate(name)
    return (name:lower():gsub("[^a-z0-9]", "_"))
end

local prefix = "xbee_" .. abbreviate(spec.name)
local proto = Proto(prefix, "XBee " .. spec.name)
proto.prefs.header = Pref.enum("Digi header", AUTOMATIC,
    "Whether two bytes of Digi's come before the data, as they do with MM=0 or 3",
    {{1, "automatic", AUTOMATIC}, {2, "present", PRESENT}, {3, "absent", ABSENT}}, false)

local shown = {
    counter = ProtoField.uint8(prefix .. ".digi_counter", "Digi counter"),
    message = ProtoField.string(prefix .. ".message", "Message"),
    data = ProtoField.bytes(prefix .. ".data", "Data"),
    plain = ProtoField.bytes(prefix .. ".plain", "Deciphered"),
}
local problem = ProtoExpert.new(prefix .. ".problem", "The protocol does not allow this",
    expert.group.PROTOCOL, expert.severity.WARN)

local function declare(message, field)
    local name = prefix .. "." .. abbreviate(message.name) .. "." .. abbreviate(field.name)
    if field.kind == "bytes" then
        return ProtoField.bytes(name, field.name, base.NONE, field.help)
    elseif field.bits > 32 then
        return ProtoField.double(name, field.name, nil, field.help)
    end
    for text, number in pairs(field.names or {}) do
        field.by_number = field.by_number or {}
        field.by_number[number] = text
    end
    local width = field.bits <= 8 and 8 or field.bits <= 16 and 16 or 32
    local radix = (field.kind == "number" or field.signed) and base.DEC or base.HEX
    local make = ProtoField[(field.signed and "int" or "uint") .. width]
    return make(name, field.name, radix, field.by_number, 0, field.help)
end

for m, message in ipairs(spec.messages) do
    message.by_name = {}
    for f, field in ipairs(message.fields) do
        field.shown = declare(message, field)
        shown[m .. "." .. f] = field.shown
        message.by_name[field.name] = field
    end
end
proto.fields = shown
proto.experts = {problem}

-- Fields. `bytes` is always a list of numbers, from 1.

local function slice(bytes, first, length)
    local part = {}
    for i = 1, length do
        part[i] = bytes[first + i - 1]
    end
    return part
end

local function read(field, bytes)
    local word = 0
    for i = 1, field.size do
        word = word * 256 + bytes[field.offset + (field.little_endian and field.size + 1 - i or i)]
    end
    local span = math.floor(2 ^ field.bits)
    local number = math.floor(word / 2 ^ field.shift) % span
    return field.signed and number >= span / 2 and number - span or number
end

-- What a constant, reserved or check field should hold; nil for any other.
local function due(message, field, bytes)
    if field.kind ~= "check" then
        return field.value
    end
    local span, total = math.floor(2 ^ field.bits), 0
    if field.check == "complement" then
        return span - 1 - read(message.by_name[field.check_of], bytes) % span
    end
    for i = field.check_offset + 1, field.check_offset + field.check_length do
        total = field.check == "xor" and bit.bxor(total, bytes[i]) or total + bytes[i]
    end
    return field.check == "inverted_sum" and span - 1 - total % span or total % span
end

-- How many of the message's fields of this kind are right; nil if any is wrong.
local function count_right(message, bytes, kind)
    local count = 0
    for _, field in ipairs(message.fields) do
        if field.kind == kind then
            if read(field, bytes) ~= due(message, field, bytes) then
                return nil
            end
            count = count + 1
        end
    end
    return count
end

-- The message with the most constants wins, which tells a sentinel from an ordinary value.
local function identify(bytes)
    local best, best_score = nil, -1
    for _, message in ipairs(spec.messages) do
        local score = message.length == #bytes
            and (message.enciphered and 0 or count_right(message, bytes, "constant"))
        if score and score > best_score then
            best, best_score = message, score
        end
    end
    if best and not best.enciphered then
        best_score = best_score + (count_right(best, bytes, "check") or 0)
    end
    return best, best_score
end

-- The messages of a packet and the evidence for them, or nil. A transparent radio may pack several
-- into one.
local function split(bytes, first)
    local parts, evidence, at = {}, 0, first
    while at <= #bytes do
        local length, message, score = #bytes - at + 2, nil, nil
        repeat
            length = length - 1
            message, score = identify(slice(bytes, at, length))
            if message and score == 0 and length < #bytes - first + 1 then
                message = nil
            end
        until message or spec.api_mode ~= 0 or length == 1
        if not message then
            return nil
        end
        parts[#parts + 1] = {message = message, offset = at - 1, bytes = slice(bytes, at, length)}
        evidence, at = evidence + score, at + length
    end
    return #parts > 0 and {parts = parts, evidence = evidence, has_header = first > 1} or nil
end

-- What depends on earlier frames is worked out once, on the first pass, and kept by frame number.

local readings, has_header, links

function proto.init()
    readings, has_header, links = {}, {}, {}
end

local function choose_reading(bytes, source)
    local setting = proto.prefs.header
    local bare = setting ~= PRESENT and split(bytes, 1) or nil
    local headed = setting ~= ABSENT and bytes[2] == 0 and split(bytes, DIGI_HEADER_LENGTH + 1)
    if bare and headed and has_header[source] ~= nil then
        return has_header[source] and headed or bare
    elseif bare and headed then
        return bare.evidence > headed.evidence and bare or headed
    end
    local only = bare or headed
    if only and (only.evidence > 0 or has_header[source] == nil) then
        has_header[source] = only.has_header
    end
    if only and only.has_header == has_header[source] then
        return only
    elseif has_header[source] ~= nil then
        return {parts = {}, has_header = has_header[source] and #bytes >= DIGI_HEADER_LENGTH}
    end
end

local function decipher_at(link, index, part)
    local plain = {}
    for i, byte in ipairs(part.bytes) do
        plain[i] = bit.bxor(byte, link.key[(index + i - 1) % #link.key + 1])
    end
    for _, message in ipairs(spec.messages) do
        if message.enciphered and message.length == #plain
            and count_right(message, plain, "constant") and count_right(message, plain, "check") then
            part.message, part.plain = message, plain
            link.last_index, link.index = index, (index + #plain) % #link.key
            return true
        end
    end
end

-- The likeliest index first: a retry's, the next, the first, and then after ever more losses.
local function decipher(link, part)
    local text = table.concat(part.bytes, " ")
    local is_retry = text == link.last_text
    link.last_text = text
    if decipher_at(link, is_retry and link.last_index or link.index, part)
        or not part.message.enciphered or decipher_at(link, 0, part) then
        return
    end
    for lost = 0, #link.key - 1 do
        if decipher_at(link, (link.index + lost * #part.bytes) % #link.key, part) then
            return
        end
    end
end

local function resets_key(part)
    for name, number in pairs(part.message.resets_key or {}) do
        if read(part.message.by_name[name], part.bytes) ~= number then
            return false
        end
    end
    return part.message.resets_key ~= nil
end

local function follow_key(part, source, destination)
    local outward, back = source .. " " .. destination, destination .. " " .. source
    if links[outward] then
        decipher(links[outward], part)
    end
    local field = part.message.by_name[part.message.gives_key or false]
    if field then
        links[outward] = {key = slice(part.bytes, field.offset + 1, field.size), index = 0,
                          last_index = 0}
    elseif links[back] and not part.message.enciphered and resets_key(part) then
        links[back].index = 0
    end
end

local function read_frame(tvb, pinfo)
    local bytes, source = {}, tostring(pinfo.src)
    for i = 1, tvb:len() do
        bytes[i] = tvb(i - 1, 1):uint()
    end
    local reading = choose_reading(bytes, source)
    for _, part in ipairs(reading and reading.parts or {}) do
        follow_key(part, source, tostring(pinfo.dst))
    end
    return reading or false
end

-- Showing.

local function show_field(tree, range, message, field, bytes, words)
    local place = range(field.offset, field.size)
    if field.kind == "bytes" then
        tree:add(field.shown, place)
        return
    end
    local number, right = read(field, bytes), due(message, field, bytes)
    local item = tree:add(field.shown, place, number)
    local name = field.by_number and field.by_number[number]
    if right and number ~= right then
        item:add_proto_expert_info(problem, ("%s should be 0x%02X"):format(field.name, right))
    elseif field.only_named and not name then
        item:add_proto_expert_info(problem, ("%s has no meaning for %d"):format(field.name, number))
    elseif field.kind == "number" and (number < field.least or number > field.most) then
        item:add_proto_expert_info(problem,
            ("%s should be from %d to %d"):format(field.name, field.least, field.most))
    end
    local text = name or field.kind == "address" and ("0x%04X"):format(number) or tostring(number)
    if field.kind == "number" or field.kind == "address" then
        words[#words + 1] = field.name .. "=" .. text
    end
end

local function show_part(tree, tvb, part)
    local range, words = tvb(part.offset, #part.bytes), {part.message.name}
    local branch = tree:add(shown.message, range, part.message.name)
    if part.plain then
        local plain = ByteArray.new()
        plain:set_size(#part.plain)
        for i, byte in ipairs(part.plain) do
            plain:set_index(i - 1, byte)
        end
        range = plain:tvb("Deciphered")()
        branch:add(shown.plain, range)
    elseif part.message.enciphered then
        return part.message.name .. " (enciphered)"
    end
    for _, field in ipairs(part.message.fields) do
        show_field(branch, range, part.message, field, part.plain or part.bytes, words)
    end
    return table.concat(words, " ")
end

-- It takes a frame that is a message, and any other from a node that has sent one before.
local function dissect(tvb, pinfo, root)
    if readings[pinfo.number] == nil then
        readings[pinfo.number] = read_frame(tvb, pinfo)
    end
    local reading = readings[pinfo.number]
    if not reading then
        return false
    end
    local tree, start, summaries = root:add(proto, tvb()), 0, {}
    if reading.has_header then
        tree:add(shown.counter, tvb(0, 1))
        start = DIGI_HEADER_LENGTH
    end
    if start < tvb:len() then
        tree:add(shown.data, tvb(start))
    end
    for i, part in ipairs(reading.parts) do
        summaries[i] = show_part(tree, tvb, part)
    end
    if #summaries == 0 then
        summaries[1] = "No message of " .. spec.name
        tree:add_proto_expert_info(problem, summaries[1])
    end
    pinfo.cols.protocol:set(spec.name)
    pinfo.cols.info:set(table.concat(summaries, "; "))
    return true
end

function proto.dissector(tvb, pinfo, root)
    return dissect(tvb, pinfo, root) and tvb:len() or 0
end

proto:register_heuristic("wpan", dissect)
DissectorTable.get("wpan.panid"):add_for_decode_as(proto)
