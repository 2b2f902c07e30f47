package netguard

import "fmt"

func checkPort(port uint16) error {
	target := fmt.Sprintf("port %d", port)
	if port == 0 {
		return &RefusedError{Target: target, Rule: "is not the port of a server"}
	}
	if service := serviceOn(port); service != "" {
		return &RefusedError{Target: target, Rule: "belongs to another service (" + service + ") and is never dialled"}
	}
	return nil
}

// serviceOn names the service that could take a selector sent to port for a
// command. Gopher servers are found on all sorts of ports, so the rest are
// allowed, and 7000 to 7099 and all from 32768 up must stay so.
func serviceOn(port uint16) string {
	switch port {
	case 1, 7, 9, 11, 13, 15, 17, 19, 37, 123:
		return "time or diagnostics"
	case 20, 21, 69, 115, 873, 989, 990, 3690, 9418:
		return "file transfer"
	case 22:
		return "SSH"
	case 23, 107, 512, 513, 514, 992, 3389, 5900, 5901, 5985, 5986, 6000:
		return "remote login"
	case 24, 25, 109, 110, 143, 220, 465, 587, 993, 995, 2525, 4190:
		return "mail"
	case 42, 53, 853, 5353, 5355:
		return "DNS"
	case 43, 79, 101, 113, 389, 636, 3268, 3269:
		return "directory"
	case 49, 88, 464, 749, 1812:
		return "authentication"
	case 80, 443:
		return "web"
	case 111, 135, 137, 138, 139, 445, 548, 2049, 3260:
		return "file sharing or RPC"
	case 119, 540, 563:
		return "news"
	case 161, 162, 179, 199, 601, 623, 6514, 10050, 10051:
		return "network management"
	case 194, 994, 5222, 5269, 6660, 6661, 6662, 6663, 6664, 6665, 6666, 6667, 6668, 6669, 6679, 6697:
		return "chat"
	case 515, 631, 9100:
		return "printing"
	case 554, 1719, 1720, 5060, 5061:
		return "telephony or streaming"
	case 1080, 1194, 1723, 3128, 9050, 9051, 9150, 9151:
		return "proxy or VPN"
	case 1433, 1434, 1521, 3050, 3306, 5432, 5984, 7474, 7687, 8086, 9042, 9200, 9300, 26257, 27017, 27018, 27019, 28015:
		return "database"
	case 6379, 11211, 26379:
		return "cache"
	case 1883, 4222, 4369, 5671, 5672, 8883, 9092, 11300:
		return "message queue"
	case 2181, 2375, 2376, 2379, 2380, 6443, 8500, 10250:
		return "cluster control"
	}
	return ""
}
